// Sorting and searching. A long table shows its first rows until more are asked for.

const PAGE_ROWS = 100;
const collator = new Intl.Collator("en", { numeric: true });

function enliven(figure) {
  const body = figure.querySelector("tbody");
  const rows = [...body.rows];
  let most = PAGE_ROWS;
  const search = html("input", { type: "search", placeholder: "Search", "aria-label": "Search", oninput: show });
  const more = button("", "Show every row", () => ((most = Infinity), show()));

  function show() {
    const wanted = search.value.trim().toLowerCase();
    const textOf = (row) => [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase();
    let count = 0;
    for (const row of rows) row.hidden = (wanted && !textOf(row).includes(wanted)) || ++count > most;
    more.hidden = count <= most;
    more.textContent = `Show all ${count}`;
  }

  function sortBy(heading) {
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.cells) other.ariaSort = null;
    heading.ariaSort = sign > 0 ? "ascending" : "descending";
    const text = (row) => row.cells[heading.cellIndex].textContent.trim();
    const compare = heading.classList.contains("n") ? (a, b) => a - b : collator.compare;
    const isEmpty = (row) => text(row) === "–";
    rows.sort((a, b) => isEmpty(a) - isEmpty(b) || sign * compare(text(a), text(b)) || 0);
    body.append(...rows);
    show();
  }

  for (const heading of figure.querySelectorAll("th")) {
    heading.tabIndex = 0;
    heading.onclick = () => sortBy(heading);
    heading.onkeydown = (event) => event.key === "Enter" && sortBy(heading);
  }
  if (rows.length > 25 || figure.classList.contains("wide")) figure.querySelector("figcaption").append(search);
  figure.querySelector("table").after(more);
  show();
}
