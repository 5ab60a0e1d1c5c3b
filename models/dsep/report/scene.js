// The report's data in; out, the state of every node and circuit in one view of the network.

const data = JSON.parse(document.getElementById("network-data").textContent);
const lastStage = data.timetable.at(-1)[1];
const nodeNumbers = new Map(data.nodes.map((name, n) => [name, n]));
const circuitNumbers = new Map(data.circuits.map((ends, c) => [JSON.stringify(ends), c]));
const circuitNumber = (i, j) => circuitNumbers.get(JSON.stringify([i, j]));
const figure = (value, places = 0) => value.toLocaleString("en-US",
  { minimumFractionDigits: places, maximumFractionDigits: places });

// `network` is "plan" or "today", and `snapshot` is a place in the timetable.
function sceneOf(network, snapshot) {
  const flow = data[network];
  const [label, loadStage] = data.timetable[snapshot];
  const stage = network === "plan" ? loadStage : 0;
  const isSolved = !flow.unsettled.includes(label);
  const at = (figures, member) => figures?.[member * data.timetable.length + snapshot] ?? 0;

  const nodes = data.nodes.map((name, n) => ({
    name: String(name), n, x: data.x[n], y: data.y[n], devices: [], faults: [],
    kv: isSolved && at(flow.kv, n) || null,
  }));
  const nodeNamed = name => nodes[nodeNumbers.get(name)];
  for (const name of data.sites) nodeNamed(name).isSite = true;
  const identity = device => JSON.stringify([device.node, device.words]);
  const before = new Set(data.devices.filter(each => each.stage === stage - 1).map(identity));
  for (const device of data.devices.filter(each => each.stage === stage)) {
    const node = nodeNamed(device.node), isNew = stage > 0 && !before.has(identity(device));
    node.devices.push({ ...device, isNew });
    node.isNew ||= isNew;
    node.isSource ||= device.tag[0] === "S";
  }
  for (const [[name, when], share] of flow.sourceLoading) {
    if (when === label && isSolved && nodeNamed(name).isSource) nodeNamed(name).loading = 100 * share;
  }

  const circuits = data.circuits.map(([i, j], c) => ({
    name: `${i}-${j}`, c, ends: [nodeNamed(i), nodeNamed(j)], faults: [], since: -1,
  }));
  for (const [i, j, conductor, since] of data.putUp) {
    const circuit = circuits[circuitNumber(i, j)];
    if (since <= stage && since > circuit.since) Object.assign(circuit, { conductor, since });
  }
  for (const [i, j, when] of data.switched.filter(each => each[2] <= stage)) {
    const circuit = circuits[circuitNumber(i, j)];
    circuit.isOpen = !circuit.isOpen;
    // Without today's open points, those of the first stage are no news.
    circuit.isSwitched ||= when === stage && stage > (data.today.loops ? 1 : 0);
  }
  for (const circuit of circuits) {
    circuit.state = circuit.since < 0 ? "unbuilt" : circuit.isOpen ? "open" : "closed";
    circuit.isNew = stage > 0 && circuit.since === stage;
    const isLive = circuit.state === "closed" && circuit.ends.every(end => end.kv);
    circuit.loading = isLive ? at(flow.loading, circuit.c) : null;
  }

  const places = new Map();
  for (const node of nodes) places.set(`node ${node.name}`, node).set(`substation ${node.name}`, node);
  for (const each of circuits) places.set(`circuit ${each.ends[1].name}-${each.ends[0].name}`, each);
  for (const each of circuits) places.set(`circuit ${each.name}`, each);
  // A fault of the layout is listed under the stage, and holds in all its conditions.
  const faults = flow.faults.filter(([, kind, , when]) =>
    when === label || (when === loadStage && ["cut", "other", "target"].includes(kind)));
  for (const [, , place, , words] of faults) places.get(place)?.faults.push(words);

  if (outages && network === "plan") addOutages(nodes, circuits, stage);
  const missedCount = faults.filter(([, kind]) => kind === "target").length;
  const faultCount = faults.length - missedCount;
  return { flow, at, nodes, circuits, isSolved, faultCount, missedCount };
}

function nodeDetails(node, { flow, at }) {
  const of = figures => at(figures, node.n);
  const power = (kw, kvar) => `${figure(of(kw))} kW and ${figure(of(kvar))} kvar`;
  return [
    `Node ${node.name}`,
    node.kv && `${figure(node.kv, 3)} kV (band ${data.minKv[node.n]} to ${data.maxKv[node.n]} kV)`,
    `load ${figure(of(data.loadKva))} kVA`,
    of(data.offeredKw) && `generation ${figure(of(data.offeredKw))} kW`,
    of(flow.curtailedKw) && `${figure(of(flow.curtailedKw))} kW of it curtailed`,
    ...node.devices.map(device => (device.isNew ? "new: " : "") + device.words),
    node.loading >= 0 && `${figure(node.loading, 1)}% of its capacity`,
    node.loading >= 0 && flow.kw && `supplies ${power(flow.kw, flow.kvar)}`,
    (of(flow.localKw) || of(flow.localKvar))
      && `its devices supply ${power(flow.localKw, flow.localKvar)}`,
  ];
}

function circuitDetails(circuit, { flow, at }) {
  const fed = circuit.ends[at(flow.fedEnd, circuit.c) - 1];
  const kind = data.isTransformer[circuit.c] ? "Transformer" : "Circuit";
  return [
    `${kind} ${circuit.name}`,
    (circuit.state === "unbuilt" ? "not built" : circuit.state)
      + (circuit.isSwitched ? " in this stage" : "")
      + (kind === "Circuit" ? `, ${data.km[circuit.c]} km` : ""),
    circuit.since >= 0 && `${circuit.isNew ? "new: " : ""}conductor ${circuit.conductor}`,
    circuit.loading !== null && (fed ? `${figure(at(flow.amps, circuit.c))} A, ` : "")
      + `${figure(circuit.loading, 1)}% of its rating`,
    fed && `${figure(at(flow.kw, fed.n))} kW and ${figure(at(flow.kvar, fed.n))} kvar`
      + ` arrive at ${fed.name}`,
  ];
}

function detailsOf(item, scene) {
  const lines = (item.ends ? circuitDetails : nodeDetails)(item, scene);
  return [...lines, ...item.outageWords ?? [], ...item.faults.map(words => `BROKEN: ${words}`)]
    .filter(Boolean).join("\n");
}
