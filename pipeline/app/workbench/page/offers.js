// Lays out what the server offers for a question or a spot, and sends the choice to `send(action, entry)`.
import { element, say } from "./dom.js";
import { pick } from "./stage.js";

function input(field) {
  if (field.sets) {
    const choices = field.sets.map(([label], index) => element("option", { value: index }, label));
    const select = element("select", { ariaLabel: field.label }, element("option", { value: "" }, field.label), ...choices);
    select.onchange = () => select.value && select.form.requestSubmit();
    return { node: select, read: () => field.sets[select.value][1] };
  }
  const box = element("input", { type: "text", name: field.key, required: field.needed, autocomplete: "off" });
  const label = element("span", {}, field.unit ? `${field.label} (${field.unit})` : field.label);
  return { node: element("label", {}, label, box), read: () => ({ [field.key]: box.value }) };
}

async function withPicks(entry, keys, snap) {
  for (const key of keys) {
    const spot = await pick(say(`bench.pick-${key}`));
    const snapped = spot && await snap(spot);
    if (!snapped) return null;
    entry[key] = snapped.at;
  }
  return entry;
}

function form(offer, control, { send, snap }) {
  const inputs = control.fields.map(input);
  const office = element("input", { type: "checkbox", name: "office" });
  const made = element("form", { className: control.fields.length ? "typed" : "" }, ...inputs.map(({ node }) => node));
  if (control.label) made.append(element("button", {}, control.label));
  if (control.for_office) made.prepend(element("label", {}, office, ` ${say("bench.for-office")}`));
  made.onsubmit = async (event) => {
    event.preventDefault();
    const typed = Object.assign({}, offer.place, control.set, ...inputs.map(({ read }) => read()));
    const entry = await withPicks(typed, control.pick.split(" ").filter(Boolean), snap);
    if (entry) send(control.action, office.checked ? { ...entry, office: true } : entry);
  };
  return made;
}

export function offerElement(offer, actions) {
  const controls = element("div", { className: "row" }, ...offer.controls.map((control) => form(offer, control, actions)));
  if (!offer.title) return element("div", { className: "offer" }, controls);
  const read = offer.read ? [element("span", { className: "read" }, offer.read)] : [];
  return element("details", { className: "offer", open: !offer.is_minor }, element("summary", {}, offer.title, ...read), controls);
}
