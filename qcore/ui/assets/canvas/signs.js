// The sign on each arrow, and the menu that changes it.
class Signs {
  open = false;

  constructor(root, graph, camera) {
    Object.assign(this, { graph, camera, holder: root.querySelector(".badges"), menu: root.querySelector(".menu") });
  }

  spotOf(arrow) {
    const [start, end] = [0, -1].map((at) => this.graph.pointsOf(arrow).at(at));
    return arrow.spot ?? { x: (start[0] + end[0]) / 2, y: (start[1] + end[1]) / 2 };
  }

  draw(selected) {
    const { arrows, groups } = this.graph;
    this.chosen = arrows.find((arrow) => linkKey(arrow) === selected);
    const badges = keep(this.holder, arrows.map(linkKey), () => make("button", "badge", make("b"), make("span")));
    for (const [at, arrow] of arrows.entries()) {
      const [badge, spot, { parent, child, sign, verdict }] = [badges[at], this.spotOf(arrow), arrow];
      Object.assign(badge.dataset, { parent, child, sign, verdict: verdict ?? "" });
      write(badge.firstChild, arrow.mark ?? MARKS[sign]);
      write(badge.lastChild, arrow.spot?.words ?? "");
      badge.title = arrow.about ?? `${parent} → ${child}: ${MARKS[sign]}`;
      badge.setAttribute("aria-label", badge.title);
      badge.style.translate = `calc(${spot.x}px - 50%) calc(${spot.y}px - 50%)`;
      const state = { selected: arrow === this.chosen, learnt: arrow.fromData, unfinished: arrow.unfinished };
      flag(groups[at], state);
      flag(badge, { ...state, implied: arrow.mark, dim: groups[at].matches(".dim") && verdict !== "contradicted" });
    }
    this.placeMenu();
  }

  placeMenu() {
    const { menu, camera, chosen } = this;
    menu.hidden = !(this.open && chosen);
    if (menu.hidden) return;
    for (const button of menu.querySelectorAll("[data-sign]")) {
      button.setAttribute("aria-pressed", button.dataset.sign === chosen.sign);
    }
    const [spot, { w, h }] = [this.spotOf(chosen), camera.size];
    const [x, y] = [camera.x + spot.x * camera.scale, camera.y + spot.y * camera.scale];
    const top = y + 24 + menu.offsetHeight < h ? y + 20 : y - 20 - menu.offsetHeight;
    menu.style.translate = `${clamp(x - menu.offsetWidth / 2, 4, w - menu.offsetWidth - 4)}px ${clamp(top, 4, h - menu.offsetHeight - 4)}px`;
  }
}
