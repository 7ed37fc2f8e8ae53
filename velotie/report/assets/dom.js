// Elements are built, never parsed from text, so that names from users' files stay text.

function fillElement(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== undefined) element.setAttribute(name, value);
  }
  element.append(...children.flat().filter((child) => child || child === 0));
  return element;
}

const html = (tag, attributes = {}, ...children) =>
  fillElement(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  fillElement(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const button = (text, title, onclick) => html("button", { type: "button", title, onclick }, text);

function legend(entries, title) {
  const unique = new Map(entries.filter((entry) => entry.label).map((e) => [e.label, e]));
  const keys = [...unique.values()].map(({ label, colour, style = "" }) =>
    html("span", {}, html("i", { class: style, style: `color:${colour}` }), label),
  );
  return html("div", { class: "legend" }, title && html("b", {}, title), keys);
}
