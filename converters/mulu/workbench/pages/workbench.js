// The server renders every page. This saves each answer as it is given, takes drops, and shows progress.
"use strict";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const on = (name, selector, act) => addEventListener(name, event => {
  const element = event.target.closest?.(selector);
  if (element) act(element, event);
});

function complain(text = document.body.dataset.gone) {
  const notice = Object.assign(document.createElement("p"), { className: "notice error", textContent: text });
  document.getElementById("notices").replaceChildren(notice);
  notice.scrollIntoView({ block: "nearest" });
}

// Answers

// Changes only what differs, so that focus, an open list and half-typed Chinese are left alone.
function morph(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  const { value, checked } = fresh;
  for (const { name } of [...old.attributes]) if (!fresh.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  for (const each of fresh.attributes) if (old.getAttribute(each.name) !== each.value) old.setAttribute(each.name, each.value);
  let next = old.firstChild;
  for (const child of [...fresh.childNodes]) {
    let match = next;
    while (child.id && match && match.id !== child.id) match = match.nextSibling;
    if (match?.nodeName === child.nodeName && match.id === child.id) {
      while (next !== match) [next] = [next.nextSibling, next.remove()];
      next = match.nextSibling;
      morph(match, child);
    } else {
      old.insertBefore(child, next);
    }
  }
  while (next) [next] = [next.nextSibling, next.remove()];
  if (old.matches("[data-slot], [data-parts] select") && !old.matches("[type=text]:focus")) {
    if (old.value !== value) old.value = value;
    old.checked = checked;
  }
}

// One request at a time, so that the latest answer is also the last to arrive.
let saving = Promise.resolve(), changes = 0;
const DRAFT = "draft ";

// `draft` is the key under which the tab keeps a typed text until the server has it.
function save(address, fields, refreshes, draft) {
  const change = ++changes, isLatest = () => sessionStorage.getItem(draft) === fields.value;
  document.body.setAttribute("aria-busy", "true");
  if (draft) sessionStorage.setItem(draft, fields.value);
  saving = saving.then(async () => {
    if (draft && !isLatest()) return;
    const answer = await fetch(address, { method: "POST", body: new URLSearchParams(fields), keepalive: true });
    if (draft && isLatest()) sessionStorage.removeItem(draft);
    if (answer.redirected) document.documentElement.replaceWith(parsed(await answer.text()).documentElement);
  }).catch(() => complain());
  saving.then(() => change === changes && refreshes && refresh(change)).catch(() => complain()).then(() => {
    if (change === changes) document.body.removeAttribute("aria-busy");
  });
}

const parsed = html => new DOMParser().parseFromString(html, "text/html");

async function refresh(change) {
  const answer = await fetch(location.href, { headers: { "Mulu-In-Place": "1" } });
  const fresh = parsed(await answer.text());
  if (change !== changes) return;
  if (answer.redirected) history.replaceState(null, "", answer.url);
  if (fresh.querySelector("[data-progress]")) return location.reload();
  morph(document.getElementById("page"), fresh.getElementById("page"));
}

function answer(control, refreshes) {
  const value = control.type === "checkbox" && !control.checked ? control.dataset.off ?? "" : control.value;
  const address = document.body.dataset.answers, { slot } = control.dataset;
  save(address, { slot, value }, refreshes, "typed" in control.dataset && DRAFT + JSON.stringify([address, slot]));
}

// The last page may have been left before all that was typed in it was sent.
function sendDrafts() {
  for (const [draft, value] of Object.entries(sessionStorage).filter(([key]) => key.startsWith(DRAFT))) {
    const [address, slot] = JSON.parse(draft.slice(DRAFT.length));
    const controls = address === document.body.dataset.answers ? all("[data-typed]") : [];
    for (const control of controls) if (control.dataset.slot === slot) control.value = value;
    save(address, { slot, value }, false, draft);
  }
}

on("change", "[data-slot]", control => answer(control, !("typed" in control.dataset)));
// What is being typed is kept at once, so that a reload or the Back button loses nothing.
on("input", "[data-slot][data-typed]", control => answer(control, false));
on("change", "form[data-parts]", form => save(form.action, new FormData(form), true));
on("submit", "form[data-in-place]", (form, event) => {
  event.preventDefault();
  save(form.action, new FormData(form, event.submitter), true);
  form.reset();
});
// The next page must see the answer that was given a moment ago.
on("click", "a[href]:not([target])", (link, event) => {
  if (!document.body.hasAttribute("aria-busy") || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  saving.then(() => location.assign(link.href));
});

// Uploads

async function filesIn(entry) {
  if (entry.isFile) return [[await new Promise((...ends) => entry.file(...ends)), entry.fullPath]];
  const reader = entry.createReader(), found = [];
  for (let some; (some = await new Promise((...ends) => reader.readEntries(...ends))).length;) {
    found.push(await Promise.all(some.map(filesIn)));
  }
  return found.flat(2);
}

async function upload(form, files) {
  const { mostBytes, mostFiles, tooLarge, asks } = form.dataset;
  if (!files.length) return;
  await saving;
  const body = new FormData(), request = new XMLHttpRequest();
  if (asks) {
    // Scans stay where they are. Their names and sizes are enough to check them.
    const listing = JSON.stringify(files.map(([file, name]) => [name, file.size]));
    const answer = await fetch(asks, { method: "POST", body: listing }).catch(() => null);
    if (!answer?.ok || answer.redirected) return complain(answer ? tooLarge : undefined);
    files = (await answer.json()).map(at => files[at]);
    body.append("listing", listing);
  }
  if (files.length >= mostFiles || files.reduce((sum, [file]) => sum + file.size, 0) > mostBytes) return complain(tooLarge);
  const [pick, sending, bar] = [".pick", ".sending", "progress"].map(part => form.querySelector(part));
  const busy = now => { pick.hidden = now; sending.hidden = !now; };
  for (const [file, name] of files) body.append("files", file, name);
  request.upload.onprogress = event => { bar.value = event.loaded / event.total; };
  request.upload.onload = () => bar.removeAttribute("value");
  request.onload = () => request.status === 200 ? location.assign(request.response.next) : request.onerror();
  request.onerror = () => { busy(false); complain(request.status === 413 ? tooLarge : undefined); };
  request.onabort = () => busy(false);
  sending.querySelector("button").onclick = () => request.abort();
  request.open("POST", form.action);
  request.setRequestHeader("Accept", "application/json");
  request.responseType = "json";
  request.send(body);
  busy(true);
}

on("change", "form.upload", (form, { target }) => {
  upload(form, [...target.files].map(file => [file, file.webkitRelativePath || file.name]));
  target.value = "";
});
on("dragover", "form.upload", form => form.classList.add("over"));
on("dragleave", "form.upload", form => form.classList.remove("over"));
on("drop", "form.upload", async (form, event) => {
  form.classList.remove("over");
  const dropped = [...event.dataTransfer.items].filter(item => item.kind === "file").map(item => {
    const entry = item.webkitGetAsEntry(), file = item.getAsFile();
    return entry ? filesIn(entry) : [[file, file.name]];
  });
  upload(form, (await Promise.all(dropped)).flat());
});
// A file that misses its form would otherwise take the place of the page.
for (const name of ["dragover", "drop"]) {
  addEventListener(name, event => {
    if (event.dataTransfer.types.includes("Files") && !event.target.matches?.(".tool input")) event.preventDefault();
  });
}

// Progress

async function follow(waiting) {
  let state;
  try {
    state = await (await fetch(waiting.dataset.progress)).json();
  } catch {
    return complain();
  }
  if (document.body.dataset.leaving || !waiting.isConnected) return;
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

// The rest

on("submit", "form:not([data-in-place])", (form, event) => {
  if (form.dataset.confirm && !confirm(form.dataset.confirm)) return event.preventDefault();
  // Cancelling or deleting ends the task, and a reload would then start it again.
  document.body.dataset.leaving = "yes";
});
on("click", "[data-print]", () => print());
addEventListener("beforeprint", () => all("details:not(.form)").forEach(each => { each.open = true; }));
addEventListener("pageshow", event => event.persisted && location.reload());
// A new job gets its own address, and the token, whose place the cookie has taken, need not stay in sight.
if (document.body.dataset.address) history.replaceState(null, "", document.body.dataset.address);
else if (new URLSearchParams(location.search).has("token")) history.replaceState(null, "", location.pathname);
if (location.hash) document.getElementById(location.hash.slice(1))?.setAttribute("open", "");
sendDrafts();
all("[data-progress]").forEach(follow);
for (const pane of all("[data-reveal]")) {
  const cell = pane.querySelector(`.marked.${pane.dataset.reveal}`);
  if (cell) pane.scrollLeft = cell.offsetLeft + 2 * cell.offsetWidth - pane.clientWidth;
}
