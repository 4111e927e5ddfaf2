// Building elements. Children are always appended as nodes or text, never parsed as HTML.

/** Create an element. Children may come in arrays, and falsy ones are skipped. */
export function h(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  element.append(...children.flat().filter(Boolean));
  for (const [name, value] of Object.entries(properties)) {
    // aria-*, data-* and `list` can only be set as attributes.
    if (name.includes("-") || name === "list") element.setAttribute(name, value);
    else element[name] = value;
  }
  return element;
}

/** An <option> for each [value, label]. */
export function options(pairs) {
  return pairs.map(([value, label]) => h("option", { value }, label));
}

/** An icon, copied from one on the page so that it has the sprite's address. */
export function icon(name) {
  const svg = document.querySelector(".icon").cloneNode(true);
  const use = svg.firstElementChild;
  use.setAttribute("href", use.getAttribute("href").replace(/#.*/, `#${name}`));
  return svg;
}

/** A menu of the dataset's columns. Picking one hands its variable to `insert`. */
export function insertMenu(variables, insert) {
  const menu = h("select", { className: "insert", "aria-label": "Insert column" }, options([["", "Insert column…"], ...variables]));
  menu.addEventListener("change", () => {
    insert(menu.value);
    menu.value = "";
  });
  return menu;
}
