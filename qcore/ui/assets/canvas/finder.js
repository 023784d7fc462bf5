// Find a variable by any words of its name. Enter goes to the best match, and again to the next.
const FEW_NAMES = 12;
const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replace(/[\s_]+/g, " ").trim();

class Finder {
  names = [];
  found = null;

  constructor(root, changed, choose) {
    this.box = root.querySelector(".find");
    this.input = this.box.querySelector("input");
    this.input.oninput = () => {
      this.turn = 0;
      this.search();
      changed();
    };
    this.input.onkeydown = (event) => {
      event.stopPropagation();
      if (event.key === "Escape") {
        this.clear();
        changed();
      } else if (event.key === "Enter" && this.found?.length) {
        event.preventDefault(); // or it would press whatever `choose` gives the focus to
        const name = this.found[this.turn++ % this.found.length];
        if (this.found.length === 1 || plain(name) === plain(this.input.value)) this.clear();
        choose(name);
      }
    };
  }

  // A node is found by its name, or by the title that it shows.
  offer(nodes, others = []) {
    this.titles = new Map([...nodes.values()].map(({ name, title }) => [name, title.join(" ")]));
    this.names = [...nodes.keys(), ...others];
    this.search();
  }

  clear() {
    this.input.value = "";
    this.search();
  }

  search() {
    const asked = plain(this.input.value);
    const rank = (name) => (plain(name) === asked ? 0 : plain(name).startsWith(asked) ? 1 : 2);
    const holds = (name) => asked.split(" ").every((word) => plain(`${name} ${this.titles.get(name) ?? ""}`).includes(word));
    this.found = asked ? this.names.filter(holds).sort((a, b) => rank(a) - rank(b)) : null;
    this.box.hidden = this.names.length <= FEW_NAMES && !asked;
    write(this.box.querySelector("output"), this.found ? this.found.length.toLocaleString("en") : "");
  }
}
