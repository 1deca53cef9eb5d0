// Searches searchIndex, which search-index.js sets. It is a script because a page opened from a disc may fetch nothing.
"use strict";
const query = document.getElementById("query");
const plain = (text) => text.normalize("NFKC").toLowerCase();
const entries = searchIndex.map(([link, code, name, place, more]) => ({
  link, code, name, place, names: [plain(code), plain(name)], text: plain([code, name, place, more].join(" ")),
}));

// What is called so comes before what only mentions it.
function rank(entry, words) {
  if (words.some((word) => entry.names.includes(word))) return 0;
  return words.some((word) => entry.names.some((name) => name.includes(word))) ? 1 : 2;
}

function row(entry) {
  const cells = document.createElement("tr");
  Object.assign(cells.insertCell().appendChild(document.createElement("a")), { href: entry.link, textContent: entry.name });
  cells.insertCell().appendChild(document.createElement("code")).textContent = entry.code;
  Object.assign(cells.insertCell(), { className: "soft", textContent: entry.place });
  return cells;
}

function search() {
  const words = plain(query.value).split(/\s+/).filter(Boolean);
  const found = entries.filter((entry) => words.length && words.every((word) => entry.text.includes(word)));
  found.sort((a, b) => rank(a, words) - rank(b, words));
  const count = document.getElementById("count");
  count.textContent = words.length ? count.dataset.text.replace("#", found.length) : "";
  document.getElementById("results").replaceChildren(...found.map(row));
}

query.value = new URLSearchParams(location.search).get("q") || "";
query.addEventListener("input", search);
search();
