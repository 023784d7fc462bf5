// The canvas's drawing and gestures; routing.js is placed before it. A gesture shows at once and is
// queued. The whole queue is sent each time, until the server says how far it has got, because
// Streamlit keeps only one of two values sent in quick succession.
const MARKS = { "+": "+", "-": "−", "?": "?" };
const MIN_HEIGHT = 300;
const MIN_SCALE = 0.75;
const STEPS = { arrowleft: [-20, 0], arrowright: [20, 0], arrowup: [0, -20], arrowdown: [0, 20] };
const canvases = new WeakMap();

function make(tag, className, text) {
  const svg = tag === "g" || tag === "path";
  const element = svg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  if (className) element.setAttribute("class", className);
  if (text) element.textContent = text;
  return element;
}

// One child of `holder` for each key. Those already there stay in place, so that a redraw takes
// away neither the focus nor an element that is being clicked.
function keep(holder, keys, create) {
  const stale = new Map([...holder.children].map((element) => [element.dataset.key, element]));
  const elements = keys.map((key) => {
    const element = stale.get(key) ?? holder.appendChild(create());
    element.dataset.key = key;
    stale.delete(key);
    return element;
  });
  for (const element of stale.values()) element.remove();
  return elements;
}

function makeNode() {
  const [element, words] = [make("div"), make("div", "words")];
  words.append(make("div", "name"), make("div", "caption"));
  element.append(make("div", "grip", "⠿"), words);
  element.tabIndex = 0;
  return element;
}

function makeArrow() {
  const group = make("g");
  group.append(...["line", "head", "reach"].map((className) => make("path", className)));
  return group;
}

const joins = (arrow, ends) => arrow.parent === ends?.[0] && arrow.child === ends?.[1];

class Canvas {
  queue = [];
  lastId = 0;
  newSign = "+";
  drag = null;
  nudged = null;
  menuOpen = false;

  constructor(root) {
    this.part = (name) => root.querySelector(`.${name}`);
    const on = (selector, handle) =>
      root.querySelectorAll(selector).forEach((button) => (button.onclick = () => handle(button.dataset)));
    on("[data-new]", (chosen) => {
      this.newSign = chosen.new;
      this.drawToolbar();
    });
    on("[data-sign]", ({ sign }) => this.setSign(this.data.selected, sign));
    on(".remove", () => this.remove());
    on(".tidy", () => this.send({ type: "tidy" }));
    const view = this.part("view");
    view.onpointerdown = (event) => this.press(event);
    view.onpointermove = (event) => this.pull(event);
    view.onpointerup = view.onpointercancel = (event) => this.release(event);
    view.onkeydown = (event) => this.key(event);
    for (const type of ["keyup", "focusout"]) view.addEventListener(type, () => this.nudged && this.drop(this.nudged));
    new ResizeObserver(() => view.clientWidth !== this.viewWidth && !this.held && this.draw()).observe(view);
  }

  get held() {
    return this.drag ?? this.nudged;
  }

  receive(data, setTriggerValue) {
    this.trigger = setTriggerValue;
    this.lastId = Math.max(this.lastId, data.handled);
    this.queue = this.queue.filter((gesture) => gesture.id > data.handled);
    if (this.queue.length) return;
    this.waiting = structuredClone(data);
    if (!this.held) this.draw();
  }

  send(gesture) {
    this.waiting = null;
    this.queue.push({ ...gesture, id: ++this.lastId });
    const flush = () => {
      clearTimeout(this.retry);
      if (!this.queue.length || !this.part("view").isConnected) return;
      this.trigger("gestures", [...this.queue]);
      this.retry = setTimeout(flush, 8000);
    };
    flush();
    this.draw();
  }

  select(arrow) {
    this.data.selected = [arrow.parent, arrow.child];
    this.menuOpen = true;
    this.send({ type: "select", parent: arrow.parent, child: arrow.child });
    this.part("view").focus({ preventScroll: true });
  }

  setSign([parent, child], sign) {
    const old = this.data.arrows.find((arrow) => joins(arrow, [parent, child]));
    if (old) Object.assign(old, { sign, verdict: null, sentence: "" });
    else this.data.arrows.push({ parent, child, sign });
    this.data.selected = [parent, child];
    this.menuOpen = false;
    this.send({ type: "sign", parent, child, sign });
    this.part("view").focus({ preventScroll: true });
  }

  remove() {
    const [parent, child] = this.data.selected;
    this.data.arrows = this.data.arrows.filter((arrow) => !joins(arrow, [parent, child]));
    this.menuOpen = false;
    this.send({ type: "remove", parent, child });
    this.part("view").focus({ preventScroll: true });
  }

  key(event) {
    const key = event.key.toLowerCase();
    const focused = this.boxes.find(({ element }) => element === event.target);
    if (event.ctrlKey || event.metaKey) {
      if (key !== "z" && key !== "y") return;
      this.send({ type: key === "y" || event.shiftKey ? "redo" : "undo" });
    } else if (key === "escape") this.closeMenu();
    else if (focused && key in STEPS && !event.altKey) this.nudge(focused, ...STEPS[key]);
    else if (this.data.selected && (key === "delete" || key === "backspace")) this.remove();
    else if (this.data.selected && key in MARKS) this.setSign(this.data.selected, key);
    else return;
    event.preventDefault();
  }

  nudge(box, across, down) {
    this.nudged = box;
    this.moveTo(box, box.x + across, box.y + down);
  }

  moveTo(box, x, y) {
    Object.assign(box, { x: Math.max(4, x), y: Math.max(4, y) });
    this.place();
  }

  drop({ node, x, y }) {
    this.nudged = null;
    Object.assign(node, { x, y });
    this.send({ type: "move", name: node.name, x, y });
  }

  closeMenu() {
    this.menuOpen = false;
    this.part("menu").hidden = true;
  }

  pointOf(event) {
    const frame = this.part("world").getBoundingClientRect();
    return { x: (event.clientX - frame.left) / this.scale, y: (event.clientY - frame.top) / this.scale };
  }

  press(event) {
    if (event.button || event.target.closest(".menu, .badge, .arrow")) return;
    this.closeMenu();
    const box = this.boxes.find(({ element }) => element.contains(event.target));
    if (!box) return;
    const start = this.pointOf(event);
    this.drag = { box, start, from: { ...box }, moving: event.target.matches(".grip") || event.shiftKey };
    this.part("view").setPointerCapture(event.pointerId);
  }

  pull(event) {
    if (!this.drag) return;
    const { box, start, from, moving } = this.drag;
    // A tall canvas scrolls when the pointer is pushed against the top or the bottom of the window.
    const push = Math.max(event.clientY - innerHeight + 15, 0) + Math.min(event.clientY - 70, 0);
    if (push) document.querySelector('[data-testid="stMain"]')?.scrollBy(0, 14 * Math.sign(push));
    const point = this.pointOf(event);
    this.drag.went ||= Math.hypot(point.x - start.x, point.y - start.y) > 4;
    if (moving) {
      this.moveTo(box, from.x + point.x - start.x, from.y + point.y - start.y);
      return;
    }
    this.drag.target = this.boxes.find((other) => other !== box && within(point, other, 6));
    for (const other of this.boxes) other.element.classList.toggle("target", other === this.drag.target);
    this.part("band").setAttribute("d", `M${centre(box).x},${centre(box).y} L${point.x},${point.y}`);
  }

  release(event) {
    if (!this.drag) return;
    const { box, target, moving, went } = this.drag;
    const done = went && event.type === "pointerup";
    this.drag = null;
    this.part("band").removeAttribute("d");
    if (done && moving) {
      this.drop(box);
    } else if (done && target) {
      this.setSign([box.node.name, target.node.name], this.newSign);
    } else {
      this.draw();
      this.part("status").textContent = done
        ? "Drop it on another variable to draw an arrow. To move a node, drag its ⠿ grip."
        : `${box.node.name}: ${box.node.levels}`;
    }
  }

  draw() {
    this.data = this.waiting ?? this.data;
    this.waiting = null;
    if (!this.data) return;
    const linked = new Set(this.data.arrows.flatMap((arrow) => [arrow.parent, arrow.child]));
    const elements = keep(this.part("nodes"), this.data.nodes.map((node) => node.name), makeNode);
    this.boxes = this.data.nodes.map((node, at) => {
      const element = elements[at];
      element.className = linked.has(node.name) || !linked.size ? "node" : "node loose";
      element.querySelector(".name").textContent = node.title;
      element.querySelector(".caption").textContent = node.caption;
      element.title = `${node.name}\n${node.levels}`;
      element.style.width = `${this.data.nodeWidth}px`;
      return { node, element, x: node.x, y: node.y, w: this.data.nodeWidth };
    });
    for (const box of this.boxes) box.h = box.element.offsetHeight;
    this.viewWidth = this.part("view").clientWidth;
    const width = Math.max(1, ...this.boxes.map((box) => box.x + box.w + 16));
    this.scale = Math.max(MIN_SCALE, Math.min(1, this.viewWidth / width));
    this.place();
    this.drawToolbar();
  }

  drawToolbar() {
    for (const button of this.part("signs").children) {
      button.setAttribute("aria-pressed", button.dataset.new === this.newSign);
    }
  }

  place() {
    for (const { element, x, y } of this.boxes) Object.assign(element.style, { left: `${x}px`, top: `${y}px` });
    const taken = this.drawArrows();
    const width = Math.max(this.viewWidth / this.scale, ...taken.map((box) => box.x + box.w + 12));
    const height = Math.max(MIN_HEIGHT, ...taken.map((box) => box.y + box.h + 24));
    const size = (scale) => ({ width: `${Math.floor(width * scale)}px`, height: `${height * scale}px` });
    Object.assign(this.part("world").style, size(1), { transform: `scale(${this.scale})` });
    Object.assign(this.part("extent").style, size(this.scale));
    this.placeMenu(width, height);
  }

  drawArrows() {
    const byName = new Map(this.boxes.map((box) => [box.node.name, box]));
    const taken = [...this.boxes];
    const keys = this.data.arrows.map(({ parent, child }) => JSON.stringify([parent, child]));
    const groups = keep(this.part("lines"), keys, makeArrow);
    const badges = keep(this.part("badges"), keys, () => make("button"));
    this.chosen = null;
    const routes = this.data.arrows.map(({ parent, child }) => route(byName.get(parent), byName.get(child), this.boxes));
    for (const [at, arrow] of this.data.arrows.entries()) {
      const points = routes[at];
      const others = this.held ? [] : routes.filter((other) => other !== points).flat();
      const state = joins(arrow, this.data.selected) ? " selected" : "";
      const [group, badge] = [groups[at], badges[at]];
      group.setAttribute("class", `arrow${state}${arrow.sign === "?" ? " free" : ""}`);
      badge.className = `badge${state}`;
      const course = `M${points.map((point) => `${point.x.toFixed(1)},${point.y.toFixed(1)}`).join(" L")}`;
      for (const path of group.children) path.setAttribute("d", path.matches(".head") ? arrowhead(points) : course);
      const { point, box } = this.drawBadge(badge, arrow, points, taken, others);
      group.onclick = badge.onclick = () => this.select(arrow);
      taken.push(box);
      if (state) this.chosen = { arrow, point };
    }
    this.part("status").textContent = this.chosen?.arrow.sentence ?? (this.data.arrows.length ? "" : "No arrows yet.");
    return taken;
  }

  // The sign and its verdict: in words where there is room, and otherwise as a mark.
  drawBadge(badge, arrow, points, taken, others) {
    const { kind, label, mark } = arrow.verdict ?? {};
    Object.assign(badge.dataset, { parent: arrow.parent, child: arrow.child, sign: arrow.sign, verdict: kind ?? "" });
    badge.title = `${arrow.parent} → ${arrow.child}: ${MARKS[arrow.sign]}${label ? `, ${label}` : ""}`;
    badge.setAttribute("aria-label", badge.title);
    const length = Math.hypot(points[0].x - points.at(-1).x, points[0].y - points.at(-1).y);
    let found;
    for (const words of [[mark, label], [mark]]) {
      const text = words.filter(Boolean).join(" ");
      badge.replaceChildren(make("b", "", MARKS[arrow.sign]), text);
      found = labelPlace(points, badge.offsetWidth, badge.offsetHeight, taken, others);
      if (!found.covered && badge.offsetWidth + 36 < length && this.data.arrows.length <= 12) break;
    }
    Object.assign(badge.style, { left: `${found.point.x}px`, top: `${found.point.y}px` });
    return found;
  }

  placeMenu(width, height) {
    const menu = this.part("menu");
    menu.hidden = !(this.menuOpen && this.chosen);
    if (menu.hidden) return;
    const { arrow, point } = this.chosen;
    for (const button of menu.querySelectorAll("[data-sign]")) {
      button.setAttribute("aria-pressed", button.dataset.sign === arrow.sign);
    }
    const left = Math.max(4, Math.min(point.x - menu.offsetWidth / 2, width - menu.offsetWidth - 4));
    const top = point.y + 70 < height ? point.y + 18 : point.y - 18 - menu.offsetHeight;
    Object.assign(menu.style, { left: `${left}px`, top: `${top}px` });
  }
}

export default function ({ parentElement, data, setTriggerValue }) {
  const root = parentElement.querySelector(".canvas");
  if (!canvases.has(root)) canvases.set(root, new Canvas(root));
  canvases.get(root).receive(data, setTriggerValue);
}
