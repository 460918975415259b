"""A portal frame, pushed until its columns have hinged at both ends. Units are kN and m."""

import femcore

model = femcore.Model("portal", plane="xz", mass_from="dead")
model.add_material("concrete", E="30 GPa", nu=0.2, unit_weight=25)
model.add_section("column", shape="rectangle", b=0.4, h=0.4)
model.add_section("beam", shape="rectangle", b=0.3, h=0.6)
model.add_hinge("plastic", my="150 kNm")

model.set_grid(x=[0, 6])
model.add_storey("base", 0)
model.add_storey("roof", 3.5)
model.add_columns("posts", section="column", material="concrete", hinges="plastic")
model.add_beams("lintel", section="beam", material="concrete")
model.add_support("base", "fixed")

model.add_load("dead", self_weight=True)
model.add_load("dead", member="lintel", wz=-20)
model.add_analysis("push", "pushover", gravity="dead", control="roof", target="5 cm", steps=10)

result = femcore.run(model)["push"]
print("displacement (mm)  base shear (kN)")
for displacement, shear in zip(result.displacement, result.base_shear, strict=True):
    print(f"{1000 * displacement:17.2f}  {shear:15.1f}")
