// Dragging a variable: by its grip to move it, and from anywhere else to draw an arrow.
class Dragging {
  held = null;

  constructor(editor) {
    const { root } = (this.editor = editor);
    this.band = root.querySelector(".band");
    root.addEventListener("pointerdown", (event) => this.press(event));
    root.addEventListener("pointermove", (event) => this.pull(event));
    for (const type of ["pointerup", "pointercancel"]) root.addEventListener(type, (event) => this.release(event));
  }

  static claims(event) {
    return !event.button && event.isPrimary && event.target.closest(".node");
  }

  press(event) {
    if (this.held) {
      // A second finger makes it a pinch.
      this.editor.camera.press(this.held.last);
      return this.cancel();
    }
    const element = Dragging.claims(event);
    if (!element) return;
    const { graph, camera } = this.editor;
    const [name, at] = [element.dataset.name, camera.inWorld(event)];
    const node = graph.nodes.get(name);
    const grip = node && (event.target.matches(".grip") || event.shiftKey) && { x: node.x - at.x, y: node.y - at.y };
    this.held = { name, element, node, grip, first: event, last: event };
    this.editor.root.setPointerCapture(event.pointerId);
  }

  pull(event) {
    const { held } = this;
    if (event.pointerId !== held?.first.pointerId) return;
    held.last = event;
    if (!held.went && Math.hypot(event.clientX - held.first.clientX, event.clientY - held.first.clientY) > 5) {
      held.went = true;
      this.editor.closeMenu();
      flag(this.editor.root, { dragging: true, linking: !held.grip });
      this.timer = setInterval(() => this.push(), 16);
    }
    if (held.went) this.track();
  }

  under({ clientX, clientY }, selector) {
    const stack = this.editor.root.getRootNode().elementsFromPoint(clientX, clientY);
    return stack.map((element) => element.closest(selector)).find(Boolean);
  }

  track() {
    const { held, editor } = this;
    if (held.grip) {
      const at = editor.camera.inWorld(held.last);
      return editor.carry(held.node, at.x + held.grip.x, at.y + held.grip.y);
    }
    held.target?.classList.remove("target");
    held.target = this.under(held.last, ".node");
    if (held.target === held.element) held.target = null;
    held.target?.classList.add("target");
    const [frame, box] = [editor.root.getBoundingClientRect(), held.element.getBoundingClientRect()];
    const from = { x: box.x + box.width / 2 - frame.x, y: box.y + box.height / 2 - frame.y, w: box.width, h: box.height };
    const to = { x: held.last.clientX - frame.x, y: held.last.clientY - frame.y, w: 0.01, h: 0.01 };
    arrowPaths(straight(from, to), 13).forEach((path, at) => this.band.children[at].setAttribute("d", path));
  }

  // Held against an edge beyond which there is more to see, the pointer pans the view.
  push() {
    const { camera } = this.editor;
    if (!camera.extent || camera.shows(camera.extent) || this.held.target || !this.under(this.held.last, ".view")) return;
    const [at, { w, h }] = [camera.inView(this.held.last), camera.size];
    const steps = [(at.x < 24) - (at.x > w - 24), (at.y < 24) - (at.y > h - 24)];
    if (!steps.some(Boolean)) return;
    camera.pan(9 * steps[0], 9 * steps[1]);
    this.track();
  }

  release(event) {
    if (event.pointerId !== this.held?.first.pointerId) return;
    if (event.type === "pointercancel") return this.cancel();
    const [{ name, node, grip, target, went }, { editor }] = [this.end(), this];
    if (!went) editor.press(name, event.timeStamp);
    else if (grip && this.under(event, ".tray") && editor.isLoose(name)) editor.putAway(name);
    else if (grip) editor.drop(node);
    else if (target) editor.setSign({ parent: name, child: target.dataset.name }, editor.newSign);
    else if (!node && this.under(event, ".view")) editor.drop(editor.bring(name, editor.camera.inWorld(event)));
    else editor.draw("Drop it on another variable to draw an arrow. The ⠿ grip moves it.");
  }

  cancel() {
    const { node, grip, went } = this.end();
    if (grip && went) this.editor.drop(node);
    else this.editor.draw();
  }

  end() {
    const { held } = this;
    this.held = null;
    clearInterval(this.timer);
    held.target?.classList.remove("target");
    for (const path of this.band.children) path.removeAttribute("d");
    flag(this.editor.root, { dragging: false, linking: false });
    return held;
  }
}
