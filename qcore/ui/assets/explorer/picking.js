// Reports a click on anything that carries a row's number: a row of a listed table, or a button.
const listening = new WeakMap();

export default function ({ parentElement, data, setTriggerValue }) {
  document.removeEventListener("click", listening.get(parentElement));
  const report = (event) => {
    const [target] = event.composedPath();
    const row = target.closest?.("[data-row]")?.dataset.row;
    const isCopying = !target.closest?.("button") && !getSelection().isCollapsed;
    if (row !== undefined && !isCopying) setTriggerValue("row", { table: data, row: Number(row) });
  };
  listening.set(parentElement, report);
  document.addEventListener("click", report);
  return () => document.removeEventListener("click", report);
}
