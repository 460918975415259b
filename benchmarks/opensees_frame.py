"""The benchmark frame in OpenSeesPy, with the fastest set-up found for each job and size.

OpenSees restricts commercial use, so it is a peer for benchmarks and tests, never a dependency of femcore.
"""

import itertools
import math
import os

import frame_model as frame
import openseespy.opensees as ops

HINGE_STIFFNESS = 2e8  # kN m per radian: stands in for a rigid hinge
# On the norm of the displacement increment. Looser is no faster, and tighter does not change the answers.
TOLERANCE, MOST_ITERATIONS = 1e-3, 50
MUMPS = ("Mumps", "-matrixType", 1, "-ICNTL7", 4)
COLUMN, BEAM, STIFF = 1, 2, 3  # tags of transformations and of hinge materials

# The banded solver is used up to this many nodes, and Mumps above.
BANDED_UP_TO = {"static": 2000, "modal": 500, "pushover": 0, "plastic": 500}


def version():
    return ops.version()


def _tag(i, j, k, nx, ny):
    return 1 + i + (nx + 1) * (j + (ny + 1) * k)


def _hinges(hardening):
    for tag, moment in ((COLUMN, frame.COLUMN_YIELD), (BEAM, frame.BEAM_YIELD)):
        ratio = hardening * moment / (HINGE_STIFFNESS + hardening * moment)
        ops.uniaxialMaterial("Steel01", tag, moment, HINGE_STIFFNESS, ratio)
    ops.uniaxialMaterial("Elastic", STIFF, HINGE_STIFFNESS)


def _build(nx, ny, nz, job):
    """Build the frame, and return the sum of its loads."""
    pushed = job in ("pushover", "plastic")
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.geomTransf("Linear", COLUMN, 1.0, 0.0, 0.0)
    ops.geomTransf("Linear", BEAM, 0.0, 0.0, 1.0)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    if pushed:
        _hinges(frame.HARDENING if job == "pushover" else 0.0)
    properties = {
        kind: (section["A"], frame.E, frame.G, section["J"], section["Iy"], section["Iz"], kind)
        for kind, section in ((COLUMN, frame.COLUMN), (BEAM, frame.BEAM))
    }
    hinges = {COLUMN: (COLUMN,) * 4, BEAM: (STIFF, STIFF, BEAM, BEAM)}
    element, total = itertools.count(1), 0.0
    for k, j, i in itertools.product(range(nz + 1), range(ny + 1), range(nx + 1)):
        here = _tag(i, j, k, nx, ny)
        ops.node(here, i * frame.BAY, j * frame.BAY, k * frame.STOREY)
        if k == 0:
            ops.fix(here, 1, 1, 1, 1, 1, 1)
            continue
        mass = frame.tributary_mass(i, j, nx, ny)
        if job == "modal":
            ops.mass(here, mass, mass, mass, 0.0, 0.0, 0.0)
        else:
            ops.load(here, mass * k / nz, 0.0, 0.0, 0.0, 0.0, 0.0)
            total += mass * k / nz
        for kind, other in ((COLUMN, (i, j, k - 1)), (BEAM, (i - 1, j, k)), (BEAM, (i, j - 1, k))):
            if min(other) >= 0:
                member = (next(element), _tag(*other, nx, ny), here, *properties[kind])
                if pushed:
                    ops.element("componentElement", *member, *hinges[kind])
                else:
                    ops.element("elasticBeamColumn", *member)
    return total


def _diaphragms(nx, ny, nz):
    """Tie each floor to a node at its centre, and return that of the roof."""
    for k in range(1, nz + 1):
        centre = _tag(nx, ny, nz, nx, ny) + k
        ops.node(centre, nx * frame.BAY / 2, ny * frame.BAY / 2, k * frame.STOREY)
        ops.fix(centre, 0, 0, 1, 1, 1, 0)
        ops.rigidDiaphragm(3, centre, *range(_tag(0, 0, k, nx, ny), _tag(0, 0, k + 1, nx, ny)))
    return centre


def solve(nx, ny, nz, job):
    """Build and run one job. Return its answer and, if it did not finish, why."""
    total = _build(nx, ny, nz, job)
    corner = _tag(nx, ny, nz, nx, ny)
    ops.numberer("RCM")
    ops.system(*(("BandSPD",) if corner <= BANDED_UP_TO[job] else MUMPS))
    if job in ("static", "modal"):
        ops.constraints("Plain")
        ops.algorithm("Linear")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")
        if job == "modal":
            try:
                return 2 * math.pi / math.sqrt(ops.eigen(30)[0]), ""
            except ops.OpenSeesError:  # as on a frame with too few masses
                return math.nan, "could not find 30 modes"
        failed = ops.analyze(1)
        return 1000 * ops.nodeDisp(corner, 1), "could not solve" if failed else ""
    roof = _diaphragms(nx, ny, nz)
    ops.constraints("Auto")
    ops.test("NormDispIncr", TOLERANCE, MOST_ITERATIONS)
    ops.algorithm(*(("ModifiedNewton", "-factoronce") if job == "pushover" else ("Newton",)))
    ops.integrator("DisplacementControl", roof, 1, frame.DRIFT * nz * frame.STOREY / frame.STEPS)
    ops.analysis("Static")
    shear = 0.0
    for step in range(1, frame.STEPS + 1):
        if ops.analyze(1):
            return shear, f"did not converge at step {step} of {frame.STEPS}"
        shear = total * ops.getLoadFactor(1)
    return shear, ""
