// The report's 3D view, and the unfolding of its sections for print.
// No text of the user's is ever given to plotly, which would read it as markup.
"use strict";

const byId = (id) => document.getElementById(id);

function unpack(text) {
  return new Int16Array(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer);
}

// x, y and z of points + factor × moves, with a gap after each member's `count` points.
function lines(points, count, moves = points, factor = 0) {
  const [x, y, z] = [0, 1, 2].map((axis) => {
    const values = [];
    for (let n = 0; n < points.length / 3; n++) {
      values.push(points[3 * n + axis] + factor * moves[3 * n + axis]);
      if (n % count === count - 1) values.push(null);
    }
    return values;
  });
  return { x, y, z };
}

// One scale on all three axes, chosen so that the first view fills the box.
function sceneLayout(view, points, box) {
  const half = [0, 0, 0];
  points.forEach((value, n) => (half[n % 3] = Math.max(half[n % 3], Math.abs(value))));
  const [right, up, eye] = view.axes;
  const reach = (axis) => axis.reduce((sum, c, n) => sum + Math.abs(c) * half[n], view.swing);
  const zoom = 0.97 * Math.min(box.clientWidth / box.clientHeight / reach(right), 1 / reach(up));
  const scene = {
    aspectmode: "manual",
    aspectratio: {},
    dragmode: "turntable",
    hovermode: false,
    camera: { eye: {}, projection: { type: "orthographic" } },
  };
  ["x", "y", "z"].forEach((name, n) => {
    const end = half[n] + 2.1 * view.swing; // room for the largest scale
    scene[`${name}axis`] = { visible: false, range: [-end, end] };
    scene.aspectratio[name] = 2 * end * zoom;
    scene.camera.eye[name] = 6 * eye[n];
  });
  return { scene, margin: { l: 0, r: 0, t: 0, b: 0 }, showlegend: false };
}

async function showView(view) {
  const [box, picker, scale, play] = ["structure", "shape", "scale", "play"].map(byId);
  const points = unpack(view.points);
  const shapes = view.shapes.map(unpack);
  const moved = (phase) =>
    lines(points, view.count, shapes[picker.selectedIndex], scale.value * Math.cos(phase));
  const trace = (at, look) => ({ type: "scatter3d", mode: "lines", hoverinfo: "skip", ...at, ...look });
  const width = points.length / view.count > 1500 ? 2 : 4;

  byId("live").hidden = false;
  const traces = [
    trace(lines(points, view.count), { line: { color: "#c8c8c8", width: width / 2 } }),
    trace(moved(0), { line: { color: "#0072b2", width } }),
    trace(lines(unpack(view.supports), Infinity), {
      mode: "markers",
      marker: { color: "#1a1a1a", symbol: "square", size: 4 },
    }),
  ];
  await Plotly.newPlot(box, traces, sceneLayout(view, points, box), {
    responsive: true,
    scrollZoom: false,
    displaylogo: false,
    modeBarButtons: [["zoom3d", "pan3d", "tableRotation", "resetCameraLastSave3d"]],
  });
  document.body.classList.add("live");

  let started = null; // when the motion began, while it plays
  let dragging = false; // a redraw would put the camera back where the drag began
  const draw = (phase) => {
    const { x, y, z } = moved(phase);
    return Plotly.restyle(box, { x: [x], y: [y], z: [z] }, [1]);
  };
  const animate = async (run) => {
    if (run !== started) return;
    if (!dragging) await draw((2 * Math.PI * (performance.now() - run)) / 2000);
    requestAnimationFrame(() => animate(run));
  };
  box.addEventListener("pointerdown", () => (dragging = true), true);
  for (const end of ["pointerup", "pointercancel"]) {
    addEventListener(end, () => setTimeout(() => (dragging = false)));
  }
  picker.onchange = scale.oninput = () => draw(0);
  play.onclick = () => {
    started = started === null ? performance.now() : null;
    play.textContent = started === null ? "Play" : "Stop";
    started === null ? draw(0) : animate(started);
  };
}

let folded = [];
addEventListener("beforeprint", () => {
  folded = [...document.querySelectorAll("details:not([open])")];
  folded.forEach((part) => (part.open = true));
});
addEventListener("afterprint", () => folded.forEach((part) => (part.open = false)));

if (byId("view") && document.createElement("canvas").getContext("webgl")) {
  showView(JSON.parse(byId("view").textContent));
}
