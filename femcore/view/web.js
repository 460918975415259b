// Draws the scenes of web.py from back to front. Text reaches the page only as text nodes.
(() => {
  "use strict";
  const data = JSON.parse(document.getElementById("scenes").textContent);
  const add = (parent, tag, className, text) => {
    const element = parent.appendChild(document.createElement(tag));
    if (className) element.className = className;
    if (text) element.textContent = text;
    return element;
  };
  const root = document.getElementById("view3d");
  const controls = add(root, "div", "controls");
  const menu = add(add(controls, "label", "", data.words.view), "select");
  const stepper = add(controls, "label", "", data.words.step);
  const slider = Object.assign(add(stepper, "input"), { type: "range", min: 0 });
  const caption = add(root, "div", "caption");
  const stage = add(root, "div", "stage");
  const canvas = add(stage, "canvas", "scene");
  const side = add(stage, "div", "side");
  const chart = add(side, "canvas", "curve");
  const legend = add(side, "div", "legend");
  add(root, "div", "hint", data.words.hint);
  data.views.forEach((own) => add(menu, "option", "", own.title));

  const SYMBOLS = { lines: "━", faces: "▬", sphere: "●", cube: "■", cone: "▲" };
  const bytes = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const unpacked = (layer) =>
    (layer.unpacked ??= {
      points: Float32Array.from(new Int16Array(bytes(layer.points).buffer), (value) => value / 32000),
      counts: layer.counts && new Uint16Array(bytes(layer.counts).buffer),
      values: layer.values && bytes(layer.values),
    });
  const mapOf = (layer) => data.maps[layer.signed ? "RdBu" : "viridis"];
  const shaded = (colour, light) =>
    `rgb(${[1, 3, 5].map((k) => Math.round(light * parseInt(colour.slice(k, k + 2), 16)))})`;
  let view, turn, tilt, zoom, shift, waiting;

  function prepared(element) {
    const { clientWidth: width, clientHeight: height } = element;
    element.width = width * devicePixelRatio;
    element.height = height * devicePixelRatio;
    const pen = element.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = "11px sans-serif";
    pen.lineCap = pen.lineJoin = "round";
    return [pen, width, height];
  }

  function projected(points) {
    const [ct, st, cp, sp] = [Math.cos(turn), Math.sin(turn), Math.cos(tilt), Math.sin(tilt)];
    const seen = [];
    for (let k = 0; k < points.length; k += 3) {
      const towards = ct * points[k] + st * points[k + 1];
      const z = points[k + 2];
      seen.push([ct * points[k + 1] - st * points[k], cp * z - sp * towards, cp * towards + sp * z]);
    }
    return seen;
  }

  function light(ring) {
    const normal = [0, 0, 0];
    ring.forEach((a, k) => {
      const b = ring[(k + 1) % ring.length];
      for (const c of [0, 1, 2]) normal[c] += a[(c + 1) % 3] * b[(c + 2) % 3] - a[(c + 2) % 3] * b[(c + 1) % 3];
    });
    const facing = Math.abs(0.3 * normal[0] + 0.55 * normal[1] + 0.78 * normal[2]);
    return 0.68 + (0.32 * facing) / (Math.hypot(...normal) || 1);
  }

  function piecesOf(layer) {
    const { points, counts, values } = unpacked(layer);
    const seen = projected(points);
    if (!counts) {
      const forward = layer.texts ? 9 : 2 * data.lift;
      return seen.map((at, k) => ({ depth: at[2] + forward, layer, ring: [at], colour: layer.colour, k }));
    }
    const pieces = [];
    const piece = (from, to, lift) => {
      const ring = seen.slice(from, to);
      const mean = (list) => list.reduce((sum, value) => sum + value, 0) / list.length;
      const colour = values ? mapOf(layer)[mean(values.subarray(from, to)) >> 2] : layer.colour;
      const depth = mean(ring.map((at) => at[2])) + lift;
      pieces.push({ depth, layer, ring, colour: layer.solid ? shaded(colour, light(ring)) : colour });
    };
    let first = 0;
    for (const count of counts) {
      if (layer.kind === "faces") piece(first, first + count, 0);
      else for (let k = first; k < first + count - 1; k++) piece(k, k + 2, data.lift);
      first += count;
    }
    return pieces;
  }

  function drawScene() {
    waiting = false;
    const [pen, width, height] = prepared(canvas);
    const pieces = view.frames[slider.value].layers.flatMap((k) => piecesOf(view.layers[k]));
    const reach = (axis) => pieces.reduce((most, own) => Math.max(most, Math.abs(own.ring[0][axis])), 0.1);
    zoom ??= Math.min((0.45 * width) / reach(0), (0.43 * height) / reach(1));
    const place = ([x, y]) => [width / 2 + shift[0] + zoom * x, height / 2 + shift[1] - zoom * y];
    for (const { layer, ring, colour, k } of pieces.sort((a, b) => a.depth - b.depth)) {
      const [x, y] = place(ring[0]);
      const size = Math.max(layer.size * zoom, 2);
      pen.fillStyle = pen.strokeStyle = colour;
      pen.globalAlpha = layer.opacity ?? 1;
      pen.lineWidth = 0.6 * (layer.width ?? 1);
      pen.beginPath();
      if (layer.kind === "labels") pen.fillText(layer.texts[k], x + 4, y - 4);
      else if (layer.kind === "sphere") pen.arc(x, y, size / 2, 0, 2 * Math.PI);
      else if (layer.kind === "cube") pen.rect(x - 0.42 * size, y - 0.42 * size, 0.84 * size, 0.84 * size);
      else if (layer.kind === "cone") [[0, 0], [-0.55, 1], [0.55, 1]].forEach(([a, b]) => pen.lineTo(x + a * size, y + b * size));
      else ring.forEach((at) => pen.lineTo(...place(at)));
      if (layer.kind !== "lines") pen.fill();
      if (layer.kind === "lines" || layer.opacity === 1) pen.stroke();
    }
    Object.assign(pen, { globalAlpha: 1, lineWidth: 1, fillStyle: "#333", strokeStyle: "#333" });
    projected([1, 0, 0, 0, 1, 0, 0, 0, 1]).forEach(([x, y], k) => {
      pen.beginPath();
      pen.moveTo(40, height - 40);
      pen.lineTo(40 + 24 * x, height - 40 - 24 * y);
      pen.stroke();
      pen.fillText("XYZ"[k], 36 + 32 * x, height - 36 - 32 * y);
    });
  }

  function redraw() {
    if (!waiting) requestAnimationFrame(drawScene);
    waiting = true;
  }

  function drawCurve(step) {
    chart.style.display = view.curve ? "" : "none";
    if (!view.curve) return;
    const [pen, width, height] = prepared(chart);
    const [xs, ys] = view.curve;
    const [right, top] = [xs, ys].map((axis) => Math.max(...axis) || 1);
    const [left, bottom] = [xs, ys].map((axis) => Math.min(0, ...axis));
    const at = (x, y) => [8 + ((x - left) / (right - left)) * (width - 18), height - 22 - ((y - bottom) / (top - bottom)) * (height - 44)];
    const line = (points, colour, thickness) => {
      Object.assign(pen, { strokeStyle: colour, lineWidth: thickness });
      pen.beginPath();
      points.forEach((point) => pen.lineTo(...point));
      pen.stroke();
    };
    const points = xs.map((x, k) => at(x, ys[k]));
    line([at(0, top), at(0, 0), at(right, 0)], "#333", 1);
    line(points, "#8c8c8c", 1);
    line(points.slice(0, step + 1), "#0072b2", 2.2);
    pen.fillText(`${view.axes[1]}: 0 … ${+top.toPrecision(4)}`, 2, 12);
    pen.textAlign = "right";
    pen.fillText(`${view.axes[0]}: 0 … ${+right.toPrecision(3)}`, width - 4, height - 6);
    pen.fillStyle = "#d55e00";
    pen.beginPath();
    pen.arc(...points[step], 4.5, 0, 2 * Math.PI);
    pen.fill();
  }

  function showFrame() {
    const frame = view.frames[slider.value];
    caption.replaceChildren();
    frame.alerts.forEach((text) => add(caption, "b", "", text));
    frame.captions.forEach((text) => add(caption, "div", "", text));
    legend.replaceChildren();
    const named = new Map(frame.layers.map((k) => view.layers[k]).map((layer) => [layer.legend, layer]));
    for (const [text, layer] of named) {
      if (!text) continue;
      const row = add(legend, "div");
      if (layer.values) {
        const most = +frame.greatest.toPrecision(3);
        row.append(`${text}: ${layer.signed ? -most : 0} … ${most}`);
        add(row, "div").style.cssText = `height:10px;background:linear-gradient(to right,${mapOf(layer)})`;
      } else {
        add(row, "span", "key", SYMBOLS[layer.kind]).style.color = layer.colour;
        row.append(text);
      }
    }
    drawCurve(frame.step);
    redraw();
  }

  function showView() {
    view = data.views[menu.selectedIndex];
    [turn, tilt, zoom, shift] = [Math.atan2(view.eye[1], view.eye[0]), Math.asin(view.eye[2]), null, [0, 0]];
    slider.max = view.frames.length - 1;
    slider.value = view.first;
    stepper.hidden = view.frames.length < 2;
    showFrame();
  }

  menu.addEventListener("change", showView);
  slider.addEventListener("input", showFrame);
  addEventListener("resize", showFrame);
  canvas.addEventListener("pointerdown", (event) => canvas.setPointerCapture(event.pointerId));
  canvas.addEventListener("pointermove", ({ buttons, shiftKey, movementX, movementY }) => {
    if (!buttons) return;
    if (shiftKey) shift = [shift[0] + movementX, shift[1] + movementY];
    else [turn, tilt] = [turn - movementX / 150, Math.max(-1.57, Math.min(1.57, tilt + movementY / 150))];
    redraw();
  });
  canvas.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    zoom *= Math.exp(-event.deltaY / 400);
    redraw();
  }, { passive: false });
  showView();
})();
