// The controls hold the page's state, and everything else is drawn from them.

const byId = (id) => document.getElementById(id);
const inputs = (name) => [...document.getElementsByName(name)];
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const range = (count) => [...Array(count).keys()];

function read(name) {
  const all = inputs(name);
  if (all[0].type === "range") return all[0].valueAsNumber;
  if (all[0].type === "checkbox") return all[0].checked;
  return all.find((input) => input.checked)?.value;
}

function set(name, value) {
  for (const input of inputs(name)) {
    if (input.type === "range") input.value = value;
    else input.checked = input.type === "checkbox" ? value : input.value === value;
  }
}

// A screen reader repeats a live region that is written to, even with the same words.
function write(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function showValue(slider, text) {
  write(byId(`${slider}-value`), text);
  byId(slider).setAttribute("aria-valuetext", text);
}

function fillTable(body, rows) {
  body.replaceChildren();
  for (const [heading, ...cells] of rows) {
    const row = body.insertRow();
    const head = document.createElement("th");
    row.append(Object.assign(head, { scope: "row", textContent: heading }));
    for (const cell of cells) row.insertCell().textContent = cell;
  }
}

// `grab` is given the press of a finger or mouse, and returns what follows its moves.
function onDrag(node, grab) {
  let follow = null;
  node.addEventListener("pointerdown", (event) => {
    if (!event.isPrimary || event.button !== 0) return;
    node.setPointerCapture(event.pointerId);
    follow = grab(event);
    follow(event);
  });
  node.addEventListener("pointermove", (event) => event.isPrimary && follow?.(event));
  node.addEventListener("lostpointercapture", () => (follow = null));
}
