// Showing a value of the run. Everything enters the page as text, never as markup.

const count = (number) => number.toLocaleString("en");
const counted = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
const PAGE_OF_ITEMS = 100;

function element(tag, properties, ...children) {
  const created = Object.assign(document.createElement(tag), properties);
  for (const child of children) created.append(child);
  return created;
}

const resolved = (value) => (value?.ref && stored.has(value.ref) ? stored.get(value.ref) : value);

/** A value's parts as [name, part], or null if it has none. */
function partsOf(value) {
  const items = Array.isArray(value) ? value : value?.set ?? value?.dict;
  if (Array.isArray(items)) return [...items.entries()];
  return value?.fields ? Object.entries(value.fields) : null;
}

function summaryOf(value) {
  const parts = partsOf(value);
  if (parts) return value.type ?? counted(parts.length, "item");
  if (value === null || typeof value === "boolean") return { null: "None", true: "True", false: "False" }[value];
  return typeof value === "object" ? String(Object.values(value)[0]) : JSON.stringify(value);
}

/** Its parts are made only when it is opened, and a hundred at a time. */
function openable(given, text) {
  const value = resolved(given);
  const [parts, body] = [partsOf(value), element("div")];
  if (!parts?.length) return element("span", {}, summaryOf(value));
  const showFrom = (first) => {
    for (const [name, part] of parts.slice(first, first + PAGE_OF_ITEMS)) {
      const title = `${name}: ${summaryOf(resolved(part))}`;
      body.append(partsOf(resolved(part))?.length ? openable(part, title) : element("div", {}, title));
    }
    const more = element("button", { onclick: () => { more.remove(); showFrom(first + PAGE_OF_ITEMS); } }, "More");
    if (first + PAGE_OF_ITEMS < parts.length) body.append(more);
  };
  const ontoggle = () => body.hasChildNodes() || showFrom(0);
  return element("details", { ontoggle }, element("summary", {}, text), body);
}

/** The value with this index: as one line if that tells all, and otherwise to be opened. */
function shownValue(index, before = "") {
  const [value, text] = run.values[index] ?? [null, "?"];
  const line = before + text.replace(/<value \d+: ([^>]*)>/g, "[$1]");
  const isCut = /<value \d+: |…$|\.\.\.$/.test(text);
  if (!isCut) return element("span", {}, line);
  return partsOf(resolved(value)) ? openable(value, line) : element("details", {}, element("summary", {}, line), summaryOf(resolved(value)));
}
