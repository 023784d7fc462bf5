// The browser's side of keeper.py. Each tab has its own state in sessionStorage; localStorage has
// the latest of any tab, for a tab that is new. Data files are in IndexedDB, by checksum.
const KEY = "qcore";
const FILES_KEPT = 6;

async function withFiles(mode, use) {
  const done = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });
  const opening = indexedDB.open(KEY, 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore("files").createIndex("time", "time");
  const database = await done(opening);
  try {
    return await use(database.transaction("files", mode).objectStore("files"), done);
  } finally {
    database.close();
  }
}

async function recall() {
  const answer = { state: null, file: null };
  try {
    const own = sessionStorage.getItem(KEY);
    answer.state = own?.includes('"project"') ? own : (localStorage.getItem(KEY) ?? own);
  } catch {
    return { unavailable: true };
  }
  try {
    const { digest } = JSON.parse(answer.state);
    answer.file = (await withFiles("readonly", (files, done) => done(files.get(digest)))).file;
  } catch {
    // No copy of the data: the page asks for the file.
  }
  return answer;
}

function keepFile({ digest, file }) {
  return withFiles("readwrite", async (files, done) => {
    await done(files.put({ file, time: Date.now() }, digest));
    const oldestFirst = await done(files.index("time").getAllKeys());
    for (const old of oldestFirst.slice(0, -FILES_KEPT)) files.delete(old);
  });
}

async function keepState({ state, open, forget }) {
  const before = sessionStorage.getItem(KEY);
  sessionStorage.setItem(KEY, state);
  if (open) {
    localStorage.setItem(KEY, state);
  } else if (forget || before?.includes('"project"')) {
    localStorage.removeItem(KEY);
    const { digest } = JSON.parse(before ?? "{}");
    await withFiles("readwrite", (files, done) => done(forget ? files.clear() : files.delete(digest)));
  }
}

// Streamlit does not rerun a page when a restarted server comes back, so the first click would go
// to a session that has no work yet. Ask for a run as soon as the connection returns.
function watchConnection(report) {
  const app = document.querySelector("[data-test-connection-state]");
  const watcher = new MutationObserver(() => app.dataset.testConnectionState === "CONNECTED" && report());
  if (app) watcher.observe(app, { attributeFilter: ["data-test-connection-state"] });
  window.qcoreWatcher?.disconnect();
  window.qcoreWatcher = watcher;
}

export default function ({ data, setTriggerValue }) {
  const warn = (error) => console.warn("qcore could not keep the work in this browser", error);
  if (data.ask) {
    recall().then((answer) => setTriggerValue("kept", answer));
  } else if (data.file) {
    keepFile(data).catch(warn);
  } else {
    keepState(data).catch(warn);
    watchConnection(() => setTriggerValue("reconnected", true));
  }
}
