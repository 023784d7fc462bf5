// The geometry of arrows. A box is {x, y, w, h}, from its top left corner.
const SAMPLES = 120;
const BOWS = [0, 0.12, -0.12, 0.22, -0.22, 0.34, -0.34, 0.5, -0.5, 0.8, -0.8, 1.1, -1.1];

const centre = (box) => ({ x: box.x + box.w / 2, y: box.y + box.h / 2 });

const within = (point, box, pad) =>
  Math.abs(point.x - box.x - box.w / 2) < box.w / 2 + pad &&
  Math.abs(point.y - box.y - box.h / 2) < box.h / 2 + pad;

function overlap(a, b) {
  const across = Math.min(a.x + a.w, b.x + b.w) - Math.max(a.x, b.x);
  const down = Math.min(a.y + a.h, b.y + b.h) - Math.max(a.y, b.y);
  return Math.max(across, 0) * Math.max(down, 0);
}

// Where an arrow leaves `box` for `other`: its facing side if there is room, or else its centre.
function anchor(box, other) {
  const [here, there] = [centre(box), centre(other)];
  if (Math.abs(there.x - here.x) < box.w + 50) return here;
  const slope = (there.y - here.y) / Math.abs(there.x - here.x);
  return {
    x: here.x + (Math.sign(there.x - here.x) * box.w) / 2,
    y: here.y + Math.tanh(slope) * box.h * 0.45,
  };
}

// The points of the straightest curve between two boxes that keeps clear of the others.
function route(from, to, boxes) {
  const [a, b] = [anchor(from, to), anchor(to, from)];
  const others = boxes.filter((box) => box !== from && box !== to);
  let best = null;
  for (const bow of BOWS) {
    const pull = { x: (a.x + b.x) / 2 + (b.y - a.y) * bow, y: (a.y + b.y) / 2 - (b.x - a.x) * bow };
    const points = Array.from({ length: SAMPLES + 1 }, (_, i) => {
      const t = i / SAMPLES;
      const along = (k) => (1 - t) ** 2 * a[k] + 2 * t * (1 - t) * pull[k] + t ** 2 * b[k];
      return { x: along("x"), y: along("y") };
    }).filter((point) => !within(point, from, -1) && !within(point, to, 1));
    const hits = points.filter((p) => p.x < 8 || p.y < 8 || others.some((o) => within(p, o, 7))).length;
    if (!best || hits < best.hits) best = { points, hits };
    if (!hits) break;
  }
  return best.points.length > 1 ? best.points : [a, b];
}

function arrowhead(points) {
  const [tip, back] = [points.at(-1), points.at(-Math.min(4, points.length))];
  const angle = Math.atan2(tip.y - back.y, tip.x - back.x);
  const wing = (turn) => `${tip.x - 13 * Math.cos(angle + turn)},${tip.y - 13 * Math.sin(angle + turn)}`;
  return `M${tip.x},${tip.y} L${wing(0.42)} L${wing(-0.42)} z`;
}

// The place along an arrow where a label of this size covers least of what is already there and,
// among equals, fewest points of the other arrows.
function labelPlace(points, w, h, taken, others) {
  const places = [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18].map((t) => {
    const point = points[Math.round(t * (points.length - 1))];
    const box = { x: point.x - w / 2 - 2, y: point.y - h / 2 - 2, w: w + 4, h: h + 4 };
    const covered = taken.reduce((sum, other) => sum + overlap(box, other), 0);
    return { point, box, covered, cost: covered * 1000 + others.filter((p) => within(p, box, 0)).length };
  });
  return places.reduce((best, place) => (place.cost < best.cost ? place : best));
}
