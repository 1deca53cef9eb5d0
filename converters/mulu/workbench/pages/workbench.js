// The server renders every page. This adds drops, previews without reloading, and progress.
"use strict";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];

function complain(text) {
  const notice = Object.assign(document.createElement("p"), { className: "notice error", textContent: text });
  document.getElementById("notices").replaceChildren(notice);
  notice.scrollIntoView({ block: "nearest" });
}

// Choices

function swapIn(html) {
  const fresh = new DOMParser().parseFromString(html, "text/html");
  const focused = document.activeElement.id;
  const offsets = all(".scroll").map(each => each.scrollLeft);
  for (const part of all("[data-swap]", fresh)) {
    document.getElementById(part.id)?.replaceChildren(...part.childNodes);
  }
  all(".scroll").forEach((each, index) => { each.scrollLeft = offsets[index] ?? 0; });
  document.getElementById(focused)?.focus({ preventScroll: true });
}

// One request at a time, so that the latest choice is also the last to arrive.
let saving = Promise.resolve();

function keepLive(form) {
  let changes = 0;
  async function send(change) {
    if (change !== changes) return;
    try {
      const body = new URLSearchParams([...new FormData(form), ["live", "1"]]);
      const html = await (await fetch(form.action, { method: "POST", body })).text();
      if (change === changes) swapIn(html);
    } catch {
      complain(document.body.dataset.gone);
    }
    if (change === changes) document.body.removeAttribute("aria-busy");
  }
  form.addEventListener("input", event => {
    const box = event.target.closest(".proposal")?.querySelector("[type=checkbox]");
    if (box && box !== event.target) box.checked = event.target.value.trim() !== "";
  });
  form.addEventListener("change", () => {
    const change = ++changes;
    document.body.setAttribute("aria-busy", "true");
    saving = saving.then(() => send(change));
  });
}

// Uploads

async function filesIn(entry) {
  if (entry.isFile) return [[await new Promise((...ends) => entry.file(...ends)), entry.fullPath]];
  const reader = entry.createReader(), found = [];
  for (let some; (some = await new Promise((...ends) => reader.readEntries(...ends))).length;) {
    found.push(...(await Promise.all(some.map(filesIn))).flat());
  }
  return found;
}

async function upload(form, files) {
  const { mostBytes, mostFiles, tooLarge } = form.dataset;
  if (!files.length) return;
  if (files.length > mostFiles || files.reduce((sum, [file]) => sum + file.size, 0) > mostBytes) return complain(tooLarge);
  await saving;
  const body = new FormData(), request = new XMLHttpRequest();
  const [pick, sending, bar] = [".pick", ".sending", "progress"].map(part => form.querySelector(part));
  const busy = now => { pick.hidden = now; sending.hidden = !now; };
  for (const [file, name] of files) body.append("files", file, name);
  request.upload.onprogress = event => { bar.value = event.loaded / event.total; };
  request.onload = () => request.status === 200 ? location.assign(request.response.next) : request.onerror();
  request.onerror = () => { busy(false); complain(request.status === 413 ? tooLarge : document.body.dataset.gone); };
  request.onabort = () => busy(false);
  sending.querySelector("button").onclick = () => request.abort();
  request.open("POST", form.action);
  request.setRequestHeader("Accept", "application/json");
  request.responseType = "json";
  request.send(body);
  busy(true);
}

function takeDrops(form) {
  form.addEventListener("change", ({ target }) => {
    upload(form, [...target.files].map(file => [file, file.webkitRelativePath || file.name]));
    target.value = "";
  });
  form.addEventListener("dragover", () => form.classList.add("over"));
  form.addEventListener("dragleave", () => form.classList.remove("over"));
  form.addEventListener("drop", async event => {
    form.classList.remove("over");
    const dropped = [...event.dataTransfer.items].filter(item => item.kind === "file").map(item => {
      const entry = item.webkitGetAsEntry(), file = item.getAsFile();
      return entry ? filesIn(entry) : [[file, file.name]];
    });
    upload(form, (await Promise.all(dropped)).flat());
  });
}

// Progress

async function follow(waiting) {
  let state;
  try {
    state = await (await fetch(waiting.dataset.progress)).json();
  } catch {
    return complain(document.body.dataset.gone);
  }
  if (!state.running) {
    // A download leaves this page where it is.
    if ("download" in waiting.dataset) [waiting.hidden, document.getElementById("waited").hidden] = [true, false];
    return location.reload();
  }
  const bar = waiting.querySelector("progress"), measured = state.done !== null && state.done < 1;
  if (measured) bar.value = state.done; else bar.removeAttribute("value");
  waiting.querySelector("output").value = measured ? `${state.file} · ${Math.floor(100 * state.done)}%` : state.file;
  setTimeout(follow, 300, waiting);
}

// The cookie has taken the token's place, so it need not stay in sight.
if (new URLSearchParams(location.search).has("token")) history.replaceState(null, "", location.pathname);
// A file that misses its form would otherwise take the place of the page.
for (const name of ["dragover", "drop"]) {
  addEventListener(name, event => event.dataTransfer.types.includes("Files") && event.preventDefault());
}
addEventListener("pageshow", event => event.persisted && location.reload());
all("form[data-live]").forEach(keepLive);
all("form.drop").forEach(takeDrops);
all("[data-progress]").forEach(follow);
for (const pane of all("[data-reveal]")) {
  const cell = pane.querySelector(`.marked.${pane.dataset.reveal}`);
  if (cell) pane.scrollLeft = cell.offsetLeft + 2 * cell.offsetWidth - pane.clientWidth;
}
for (const form of all("form[data-confirm]")) {
  form.addEventListener("submit", event => confirm(form.dataset.confirm) || event.preventDefault());
}
for (const button of all("[data-copy]")) {
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(document.getElementById(button.dataset.copy).textContent);
    button.textContent = button.dataset.copied;
  });
}
