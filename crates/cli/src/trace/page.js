// Replays the recordings in the page's data. Text from the data is only ever set as `textContent`.

const WIDTH = 1000;
const HEIGHT = 100;
/** The share of a chart's height that its greatest value reaches. */
const HEADROOM = 0.9;
const PLAY_MILLISECONDS = 12000;

const element = (id) => document.getElementById(id);
const say = (id, text) => (element(id).textContent = text);
const count = (number) => number.toLocaleString("en-US");
const counted = (number, one, many = `${one}s`) => `${count(number)} ${number === 1 ? one : many}`;

/** The words for a decoder of flipped bits, which reads rows or copies of a codeword. */
function flipWords(unit, units, bound) {
  return {
    units,
    position: (bytes) => counted(bytes, "byte"),
    damage: (run, { damage }) => `${bound} ${counted(damage, "flip")}, of ${count(run.budget)}`,
    damageKey: "Bars show where flips were seen. The line is their total, and dashes the budget.",
    leadTitle: "The vote's lead",
    leadKey:
      "The flips that an attacker would have needed to make the leading candidate wrong. " +
      "The decoder counts only at the dots, and commits once past the dashed threshold.",
    unitsKey: `Blue ${units} were kept, and amber ones skipped. Blank stretches were not needed.`,
    sentence(run, now, before) {
      const skipped = now.skipped - before.skipped;
      const aside = skipped > 0 ? ` It skips ${counted(skipped, unit, units)} here.` : "";
      if (now.commits > before.commits) {
        const next =
          now.written > before.written
            ? `writes ${counted(now.written - before.written, "byte")}`
            : `can now tell true ${units} from false ones`;
        return `A wrong result would have cost more than the budget, so the decoder commits, and ${next}.`;
      }
      if (now.written > before.written) {
        const bytes = counted(now.written - before.written, "byte");
        return `Enough checked ${units} have arrived for the next part, so the decoder writes ${bytes}.${aside}`;
      }
      if (now.kept === before.kept && skipped === 0) {
        return "The decoder needs nothing from this part of the stream, and lets it pass.";
      }
      if (now.is_checking) {
        return `The decoder checks each ${unit} against what the vote decided, and keeps a slice of those that pass.${aside}`;
      }
      if (now.lead !== null) {
        const lacking = counted(Math.max(run.threshold - now.lead, 0), "flip");
        return `The decoder counts the vote. The lead is ${lacking} short of the threshold, so it reads on.${aside}`;
      }
      return `The decoder keeps a few symbols of each ${unit}, as evidence for its next vote.${aside}`;
    },
  };
}

const packetWords = {
  units: "packets",
  position: (packets) => counted(packets, "packet"),
  damage: (run, { damage }) => `${counted(damage, "packet")} lost, of ${count(run.budget)}`,
  damageKey:
    "Bars show where packets were lost. The line is their total, and dashes the budget, " +
    "which may refill as the stream goes on.",
  leadTitle: "Packets held for the next word",
  leadKey:
    "A packet is either intact or lost, so no vote is needed. " +
    "At the dashed threshold, the receiver has the whole word.",
  unitsKey: "Blue packets were kept, and amber ones were of no use. Blank stretches were lost.",
  sentence(run, now, before) {
    const lost = now.damage - before.damage;
    const aside = lost > 0 ? `The link has just lost ${counted(lost, "packet")}. ` : "";
    if (now.written > before.written) {
      const bytes = counted(now.written - before.written, "byte");
      const cause = run.is_live
        ? "Nothing before the newest data is missing"
        : "A word has all the packets that it needs";
      return `${aside}${cause}, so the receiver writes ${bytes}.`;
    }
    if (now.kept > before.kept) {
      const lacking = counted(run.threshold - (now.lead ?? 0), "more packet");
      return `${aside}The receiver keeps a slice of each packet for every word in flight. The oldest word needs ${lacking}.`;
    }
    return `${aside}These packets do not help the words in flight, so the receiver skips them.`;
  },
};

const WORDS = {
  rows: flipWords("row", "rows", "at least"),
  copies: flipWords("copy", "copies", "about"),
  packets: packetWords,
};

/** A chart over the stream's positions, with values from 0 to `top`. */
class Chart {
  constructor(id, frames, top) {
    this.svg = element(id);
    this.svg.setAttribute("viewBox", `0 0 ${WIDTH} ${HEIGHT}`);
    this.svg.setAttribute("preserveAspectRatio", "none");
    this.svg.replaceChildren();
    this.frames = frames;
    this.end = Math.max(frames.at(-1).position, 1);
    this.top = Math.max(top, 1);
  }

  x(position) {
    return (WIDTH * position) / this.end;
  }

  y(value) {
    return HEIGHT * (1 - (HEADROOM * value) / this.top);
  }

  path(classes, commands) {
    const path = document.createElementNS(this.svg.namespaceURI, "path");
    path.setAttribute("class", classes);
    path.setAttribute("d", commands);
    this.svg.append(path);
    return path;
  }

  /** Joins `points`, which are pairs of a position and a value. */
  line(classes, points) {
    this.path(
      classes,
      `M${points.map(([at, value]) => `${this.x(at)} ${this.y(value)}`).join("L")}`,
    );
  }

  dots(classes, points) {
    const dots = points.map(([at, value]) => `M${this.x(at)} ${this.y(value)}h0`);
    this.path(`dots ${classes}`, dots.join(""));
  }

  limit(value) {
    this.path("limit", `M0 ${this.y(value)}H${WIDTH}`);
  }

  /** `bar` maps two successive frames to its first position, and its share of the chart's height. */
  bars(classes, bar) {
    const rectangles = this.frames.slice(1).map((now, index) => {
      const [start, share] = bar(now, this.frames[index]);
      const right = this.x(now.position);
      return share > 0 ? `M${this.x(start)} ${HEIGHT}v${-HEIGHT * share}H${right}V${HEIGHT}z` : "";
    });
    this.path(`bars ${classes}`, rectangles.join(""));
  }

  /** Dims everything past `position`. */
  reveal(position) {
    this.future ??= this.path("future", "");
    const x = this.x(position);
    this.future.setAttribute("d", `M${x} -9H${WIDTH + 9}V${HEIGHT + 9}H${x}z`);
  }
}

const series = (frames, key) => frames.map((frame) => [frame.position, frame[key]]);
const greatest = (frames, key) => Math.max(...frames.map((frame) => frame[key] ?? 0));

function drawDamage({ frames, budget }) {
  const chart = new Chart("damage-chart", frames, Math.max(budget, greatest(frames, "damage")));
  const density = (now, before) =>
    Math.max(now.damage - before.damage, 0) / Math.max(now.position - before.position, 1);
  const densest = Math.max(...frames.slice(1).map((now, index) => density(now, frames[index])));
  chart.bars("damage faint", (now, before) => [before.position, density(now, before) / densest]);
  chart.limit(budget);
  chart.line("damage", series(frames, "damage"));
  return chart;
}

function drawLead({ frames, threshold, unit }) {
  const chart = new Chart("lead-chart", frames, Math.max(threshold, greatest(frames, "lead")));
  const counts = frames.filter((frame) => frame.lead !== null);
  chart.limit(threshold);
  if (unit === "packets") {
    chart.line("lead", [[0, 0], ...series(counts, "lead")]);
    return chart;
  }
  // The faint line joins the counts of one vote, and rests at zero while no vote is under way.
  const points = [[0, 0]];
  let isUndecided = false;
  frames.slice(1).forEach((now, index) => {
    const isIdle = now.kept + now.skipped === frames[index].kept + frames[index].skipped;
    if (now.lead !== null) {
      points.push([now.position, now.lead]);
      isUndecided = now.lead < threshold;
    }
    const isResting = now.lead !== null || now.is_checking || isIdle;
    if (isResting && !isUndecided) points.push([now.position, 0]);
  });
  chart.line("lead faint", points);
  chart.dots("lead", series(counts, "lead"));
  return chart;
}

function drawUnits({ frames, unit }) {
  const chart = new Chart("units-chart", frames, 1);
  const bar = (share) => (now, before) => {
    const [kept, skipped] = [now.kept - before.kept, now.skipped - before.skipped];
    // Lost packets take up positions too, and are left blank.
    const start = unit === "packets" ? now.position - kept - skipped : before.position;
    return [Math.max(start, before.position), share(kept, kept + skipped)];
  };
  chart.bars(
    "skipped",
    bar((_, all) => Math.sign(all)),
  );
  chart.bars(
    "kept",
    bar((kept, all) => kept / all),
  );
  return chart;
}

function drawOutput({ frames, memory_bytes: memory }) {
  const chart = new Chart("output-chart", frames, Math.max(memory, greatest(frames, "written")));
  chart.limit(memory);
  chart.line("written", series(frames, "written"));
  return chart;
}

const runs = JSON.parse(element("data").textContent);
const slider = element("slider");
let run;
let charts;
/** The animation frame that has been requested, or null while paused. */
let playing = null;

function load(index) {
  pause();
  run = runs[index];
  const words = WORDS[run.unit];
  say("name", run.name);
  say("summary", run.summary);
  say("ticket", run.ticket);
  say("damage-key", words.damageKey);
  say("lead-title", words.leadTitle);
  say("lead-key", words.leadKey);
  say("units-title", words.units[0].toUpperCase() + words.units.slice(1));
  say("units-key", words.unitsKey);
  say("memory", `${counted(run.memory_bytes, "byte")} of memory`);
  say("end", words.position(run.frames.at(-1).position));
  charts = [drawDamage, drawLead, drawUnits, drawOutput].map((draw) => draw(run));
  slider.max = run.frames.length - 1;
  show(run.frames.length - 1);
}

function sentence(index) {
  if (index === run.frames.length - 1) return run.outcome;
  if (index === 0) return "The decoder has its memory and the plan, and has read nothing yet.";
  return WORDS[run.unit].sentence(run, run.frames[index], run.frames[index - 1]);
}

function show(index) {
  const [words, now] = [WORDS[run.unit], run.frames[index]];
  const lastCount = run.frames.slice(0, index + 1).findLast((frame) => frame.lead !== null);
  slider.value = index;
  slider.setAttribute("aria-valuetext", words.position(now.position));
  say("sentence", sentence(index));
  say("position", `at ${words.position(now.position)}`);
  say("damage", `${words.damage(run, now)} in the budget`);
  say("lead", `${count(lastCount?.lead ?? 0)}, of ${count(run.threshold)} needed`);
  say("kept", `${count(now.kept)} kept`);
  say("skipped", `${count(now.skipped)} skipped`);
  say("written", `${counted(now.written, "byte")} written`);
  for (const chart of charts) chart.reveal(now.position);
}

function pause() {
  cancelAnimationFrame(playing);
  playing = null;
  say("play", "Play");
}

function play() {
  const last = run.frames.length - 1;
  const first = slider.valueAsNumber === last ? 0 : slider.valueAsNumber;
  const started = performance.now();
  const step = () => {
    const frames = Math.floor((last * (performance.now() - started)) / PLAY_MILLISECONDS);
    show(Math.min(first + frames, last));
    if (first + frames < last) playing = requestAnimationFrame(step);
    else pause();
  };
  say("play", "Pause");
  step();
}

element("play").addEventListener("click", () => (playing === null ? play() : pause()));
slider.addEventListener("input", () => {
  pause();
  show(slider.valueAsNumber);
});
element("runs").append(...runs.map(({ name }) => new Option(name)));
element("runs").addEventListener("change", ({ target }) => load(target.selectedIndex));
element("choice").hidden = runs.length === 1;
load(0);
