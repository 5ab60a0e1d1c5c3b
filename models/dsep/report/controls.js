// The drawing's switches, panning and zooming, details and search.

const byId = id => document.getElementById(id);
const drawing = byId("network"), details = byId("details");
const MARGIN = 36, ZOOM_STEP = 1.5, PAN_STEP = 80, REACH = 9;
// The length of a typical circuit in pixels: the most that zooming gives, and what a search gives.
const CLOSEST = 600, CLOSE_ENOUGH = 70;
const pointer = svgElement("path", { class: "pointed" });
// The point in the middle of the frame, and pixels for a unit of the layout.
const camera = { x: 0, y: 0, scale: 1, fitted: 1 };
let scene, found = null, isPainting = false, grip = null;

const extent = values => [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
const typicalLength = data.circuits
  .map(ends => ends.map(name => nodeNumbers.get(name)))
  .map(([a, b]) => Math.hypot(data.x[a] - data.x[b], data.y[a] - data.y[b]))
  .sort((a, b) => a - b)[data.circuits.length >> 1] || 10;

function repaint() {
  const { clientWidth: width, clientHeight: height } = drawing;
  for (const node of scene.nodes) {
    node.left = Math.round(10 * (width / 2 + (node.x - camera.x) * camera.scale)) / 10;
    node.top = Math.round(10 * (height / 2 + (node.y - camera.y) * camera.scale)) / 10;
  }
  const view = { width, height, typical: typicalLength * camera.scale };
  // The view box lets a printed page, which is narrower, show the same picture.
  drawing.setAttribute("viewBox", `0 0 ${width} ${height}`);
  drawing.replaceChildren(...paint(scene, byId("colour").value, view), pointer);
  pointAt(scene.nodes[found]);
}

function repaintSoon() {
  if (isPainting) return;
  isPainting = true;
  requestAnimationFrame(() => { isPainting = false; repaint(); });
}

function fit() {
  const [left, right] = extent(data.x), [top, bottom] = extent(data.y);
  camera.scale = camera.fitted = Math.min((drawing.clientWidth - 2 * MARGIN) / (right - left),
    (drawing.clientHeight - 2 * MARGIN) / (bottom - top), CLOSEST / 2 / typicalLength);
  Object.assign(camera, { x: (left + right) / 2, y: (top + bottom) / 2 });
  repaint();
}

// The point that lies so many pixels from the middle stays where it is.
function zoom(factor, dx = 0, dy = 0) {
  const scale = Math.max(camera.fitted / 2, Math.min(CLOSEST / typicalLength, camera.scale * factor));
  camera.x += dx / camera.scale - dx / scale;
  camera.y += dy / camera.scale - dy / scale;
  camera.scale = scale;
  repaintSoon();
}

function pan(dx, dy) {
  camera.x += dx / camera.scale;
  camera.y += dy / camera.scale;
  repaintSoon();
}

function pointAt(item, x = item?.left, y = item?.top) {
  details.hidden = !item || x < 0 || y < 0 || x > drawing.clientWidth || y > drawing.clientHeight;
  const marked = item ? item.ends ?? [item] : [];
  pointer.setAttribute("d", marked.map(node => ring(node.left, node.top, 11)).join(""));
  if (details.hidden) return;
  details.textContent = detailsOf(item, scene);
  const beside = (at, size, room) => `${Math.max(0, at + size + 18 < room ? at + 16 : at - size - 16)}px`;
  details.style.left = beside(x, details.offsetWidth, drawing.clientWidth);
  details.style.top = beside(y, details.offsetHeight, drawing.clientHeight);
}

function itemAt(x, y) {
  const toNode = node => Math.hypot(node.left - x, node.top - y);
  const toCircuit = ({ ends: [a, b] }) => {
    const dx = b.left - a.left, dy = b.top - a.top;
    const along = ((x - a.left) * dx + (y - a.top) * dy) / (dx * dx + dy * dy || 1);
    const share = Math.max(0, Math.min(1, along));
    return toNode({ left: a.left + share * dx, top: a.top + share * dy });
  };
  const nearest = (items, distance, reach) => items.reduce(
    (best, item) => distance(item) < best[1] ? [item, distance(item)] : best, [null, reach])[0];
  // Where nodes crowd, they must leave some of each circuit to be pointed at.
  const nodeReach = Math.min(REACH, typicalLength * camera.scale / 3);
  return nearest(scene.nodes, toNode, nodeReach) ?? nearest(scene.circuits, toCircuit, REACH);
}

function show() {
  const [network, stage] = byId("stage").value.split(" "), condition = byId("condition");
  const snapshots = [...data.timetable.keys()].filter(n => data.timetable[n][1] === Number(stage));
  const names = snapshots.map(n => String(data.timetable[n][2]));
  const chosen = Math.max(0, names.indexOf(condition.value));
  condition.replaceChildren(...names.map((name, n) => new Option(name, name, false, n === chosen)));
  scene = sceneOf(network, snapshots[chosen]);
  const count = scene.faultCount;
  byId("shown").textContent = (network === "plan" ? `The plan in stage ${stage}: `
    : `Today's network under the loads of stage ${stage}: `)
    + (scene.flow.loops ? "its open points are not given, so there is no load flow."
      : !scene.isSolved ? "it cannot carry the load."
      : `${count ? figure(count) : "no"} broken limit${count > 1 ? "s" : ""}`
        + (scene.missedCount ? "; it misses its reliability targets." : "."));
  byId("scale").replaceChildren(...scaleKeys(byId("colour").value));
}

// An exact name comes first. Enter goes on to the next name that holds the text.
function find(goesOn) {
  const text = byId("find").value.trim().toLowerCase();
  const isExact = node => node.name.toLowerCase() === text;
  const matches = scene.nodes.filter(node => text && node.name.toLowerCase().includes(text))
    .sort((a, b) => isExact(b) - isExact(a));
  const place = goesOn ? (matches.findIndex(node => node.n === found) + 1) % matches.length : 0;
  const node = matches[place];
  found = node?.n ?? null;
  byId("found").textContent = node ? `${place + 1} of ${matches.length}` : text && "no such node";
  if (node) {
    const scale = Math.max(camera.scale, CLOSE_ENOUGH / typicalLength);
    Object.assign(camera, { x: node.x, y: node.y, scale });
  }
  repaint();
}

for (const [network, title] of [["plan", "The plan"], ["today", "If nothing were done"]]) {
  const group = Object.assign(document.createElement("optgroup"), { label: title });
  for (let stage = 1; stage <= lastStage; stage++) {
    const words = network === "plan" ? `plan, stage ${stage}` : `today, with loads of stage ${stage}`;
    group.append(new Option(words, `${network} ${stage}`));
  }
  byId("stage").append(group);
}
byId("keys").append(...symbolKeys());

for (const id of ["stage", "condition", "colour"]) byId(id).onchange = () => { show(); repaint(); };
byId("zoom-in").onclick = () => zoom(ZOOM_STEP);
byId("zoom-out").onclick = () => zoom(1 / ZOOM_STEP);
byId("fit").onclick = fit;
byId("find").oninput = () => find(false);
byId("find").onkeydown = event => { if (event.key === "Enter") find(true); };

function within(event) {
  const box = drawing.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}
drawing.addEventListener("wheel", event => {
  event.preventDefault();
  const [x, y] = within(event), notches = event.deltaY / (event.deltaMode ? 3 : 100);
  zoom(ZOOM_STEP ** (-notches / 2), x - drawing.clientWidth / 2, y - drawing.clientHeight / 2);
}, { passive: false });
drawing.onpointerdown = event => {
  grip = within(event);
  drawing.setPointerCapture(event.pointerId);
  pointAt(itemAt(...grip), ...grip);
};
drawing.onpointerup = drawing.onpointercancel = () => { grip = null; };
drawing.onpointermove = event => {
  const [x, y] = within(event);
  if (!grip) return pointAt(itemAt(x, y), x, y);
  pan(grip[0] - x, grip[1] - y);
  grip = [x, y];
};
drawing.onpointerleave = event => { if (event.pointerType === "mouse") pointAt(scene.nodes[found]); };
drawing.onkeydown = event => {
  const action = {
    ArrowLeft: () => pan(-PAN_STEP, 0), ArrowRight: () => pan(PAN_STEP, 0),
    ArrowUp: () => pan(0, -PAN_STEP), ArrowDown: () => pan(0, PAN_STEP),
    "+": () => zoom(ZOOM_STEP), "=": () => zoom(ZOOM_STEP), "-": () => zoom(1 / ZOOM_STEP), 0: fit,
  }[event.key];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
};
window.onresize = repaintSoon;

// A plan that breaks a limit opens on its worst fault.
const [, worstKind, , worstSnapshot = 1] = data.plan.faults[0] ?? [];
const [, firstStage, firstCondition] = data.timetable.find(each => each[0] === worstSnapshot);
byId("stage").value = `plan ${firstStage}`;
byId("condition").append(new Option(firstCondition, firstCondition));
if (worstKind === "low" || worstKind === "high") byId("colour").value = "voltage";
else if (outages && !worstKind) byId("colour").value = "outage";
show();
fit();
