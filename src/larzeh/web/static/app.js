// Sends forms without leaving the page, so that they keep their files. Every rule is on the server.
"use strict";

const WATCH_EVERY_MS = 700;
const DOUBLE_CLICK_MS = 3000;
const words = document.body.dataset;
const form = document.getElementById("form");
let latestRequest = 0;
let edits = 0;
let leftAt = -Infinity;

function announce(message) {
  const box = document.getElementById("alert");
  const fresh = box.hidden;
  box.textContent = message;
  box.hidden = !message;
  if (message && fresh) box.focus();
}

function setBusy(busy) {
  document.body.classList.toggle("busy", busy);
  form?.setAttribute("aria-busy", busy);
}

// Refill the regions marked data-swap from the same regions of a page that the server has just made.
function swap(page) {
  for (const region of document.querySelectorAll("[data-swap]")) {
    const fresh = page.getElementById(region.id);
    if (!fresh) continue;
    region.replaceChildren(...fresh.childNodes);
    for (const host of region.querySelectorAll("[data-map]")) {
      host.closest("figure").classList.add("live");
      window.larzehMap(host, JSON.parse(document.getElementById(host.dataset.map).textContent));
    }
  }
  for (const control of document.querySelectorAll("[aria-invalid]")) {
    const invalid = document.getElementById(`fault-${control.name}`).textContent !== "";
    control.setAttribute("aria-invalid", invalid);
    if (invalid) control.closest("details")?.setAttribute("open", "");
  }
  document.dispatchEvent(new Event("swapped"));
}

const parse = (text) => new DOMParser().parseFromString(text, "text/html");

async function save(response) {
  const link = document.createElement("a");
  link.download = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function tooLarge() {
  const files = [...form.querySelectorAll("[type=file]")].flatMap((input) => [...input.files]);
  const bytes = files.reduce((sum, file) => sum + file.size, 0);
  const over = bytes > Number(words.uploadBytes) || files.length > Number(words.uploadFiles);
  announce(over ? words.tooLarge : "");
  return over;
}

// Returns whether the page now shows the answer to this request.
async function send(action) {
  if (tooLarge()) return false;
  const request = ++latestRequest;
  const editsSent = edits;
  const body = new FormData(form);
  if (action) body.set("action", action);
  setBusy(true);
  try {
    const response = await (form.getAttribute("method") === "post" // a field may be called "method" too
      ? fetch(location.pathname, { method: "POST", body })
      : fetch(`?${new URLSearchParams(body)}`));
    if (response.headers.has("Content-Disposition")) {
      await save(response);
      return false;
    }
    const page = parse(await response.text());
    if (request !== latestRequest) return false;
    if (!response.ok) {
      announce(page.getElementById("message")?.textContent ?? words.noAnswer);
      return false;
    }
    swap(page);
    if (editsSent === edits) document.body.classList.remove("edited");
    return true;
  } catch {
    announce(words.noAnswer);
    return false;
  } finally {
    if (request === latestRequest) setBusy(false);
  }
}

// A result must never be taken for the answer to a form that has changed since.
function noteEdit() {
  edits += 1;
  if (!document.querySelector("#result > .empty, #result > .problems")) document.body.classList.add("edited");
}

async function watchRun() {
  try {
    const page = parse(await (await fetch(location.pathname)).text());
    if (!page.querySelector("[data-watch]")) return location.replace(location.pathname);
    swap(page);
    announce("");
  } catch {
    announce(words.noAnswer);
  }
  setTimeout(watchRun, WATCH_EVERY_MS);
}

document.addEventListener("submit", async (event) => {
  if (event.submitter?.formTarget) {
    if (tooLarge()) event.preventDefault();
    return;
  }
  if (!("inPlace" in event.target.dataset)) {
    // A double click must not start two runs.
    const repeated = performance.now() - leftAt < DOUBLE_CLICK_MS;
    if (repeated || tooLarge()) return event.preventDefault();
    leftAt = performance.now();
    return setBusy(true);
  }
  event.preventDefault();
  if (await send(event.submitter?.value)) {
    const target = form.querySelector("[aria-invalid=true]") ?? document.getElementById("result");
    target?.focus({ preventScroll: true });
    target?.scrollIntoView({ block: target.id === "result" ? "start" : "center" });
  }
});
form?.addEventListener("input", noteEdit);
if (form && "live" in form.dataset) form.addEventListener("change", () => send());
if (form && "watch" in form.dataset) setTimeout(watchRun, WATCH_EVERY_MS);

// A study's pages are out of date when the user comes back to them.
window.addEventListener("pageshow", (event) => {
  if (event.persisted && location.pathname.startsWith("/studies")) location.replace(location.pathname);
});

// The browser's own file control cannot speak Persian, so it lies unseen over a box that does.
for (const box of document.querySelectorAll(".drop")) {
  const [input, names, clear] = box.children;
  const showNames = () => {
    names.textContent = [...input.files].map((file) => file.name).join(", ") || box.dataset.empty;
    clear.hidden = input.files.length === 0;
  };
  input.addEventListener("change", showNames);
  window.addEventListener("pageshow", showNames);
  clear.addEventListener("click", () => {
    input.value = "";
    for (const kind of ["input", "change"]) input.dispatchEvent(new Event(kind, { bubbles: true }));
    input.focus();
  });
}

// Changing the language keeps what has been typed.
const typedControls = () => [...(form?.querySelectorAll("[aria-invalid]:not([type=file])") ?? [])];
const state = (control) => (control.type === "checkbox" ? "checked" : "value");
document.querySelector(".language").addEventListener("click", () => {
  if (!form || !("inPlace" in form.dataset)) return;
  const typed = typedControls().map((control) => [control.name, control[state(control)]]);
  sessionStorage.setItem(location.pathname, JSON.stringify(Object.fromEntries(typed)));
});
const carried = JSON.parse(sessionStorage.getItem(location.pathname));
sessionStorage.removeItem(location.pathname);
if (carried) {
  for (const control of typedControls()) {
    control[state(control)] = carried[control.name];
    if (carried[control.name]) control.closest("details")?.setAttribute("open", "");
  }
  if ("live" in form.dataset) send();
}

document.querySelector(".problems")?.focus();
