// What needs the engineer's eye: faults, gaps, violations, easings and warnings, each leading to its place.
import { byId, el, render } from "../core/dom.js";
import { measured, ruleOf, ruleTitle } from "../core/rules.js";
import { currentSummary, emit, faults, gaps, hasLocks, on, select, state, warnings } from "../core/store.js";
import { edit, run } from "../core/sync.js";
import { plain, shown } from "../core/words.js";
import { inForce } from "../settings/values.js";
import { network } from "./model.js";

const MOST_LISTED = 50;

function group(title, tone, entries, describe = (entry) => entry, isOpen = true) {
  if (!entries?.length) return null;
  return el(
    "details",
    { class: `group ${tone}`, open: isOpen, "data-key": title },
    el("summary", {}, title, el("span", { class: "badge" }, entries.length)),
    el(
      "ul",
      {},
      entries.slice(0, MOST_LISTED).map((entry) => el("li", {}, describe(entry))),
      entries.length > MOST_LISTED &&
        el("li", { class: "faint" }, `and ${entries.length - MOST_LISTED} more`),
    ),
  );
}

const leadingTo = (onclick, ...words) => el("button", { class: "entry", onclick }, words);

function problemEntry(problem) {
  const { table, row, column, setting, message, text } = problem;
  if (!table && !setting) return text;
  const name = state.case.layout[table]?.find((item) => item.row === row)?.id;
  const place =
    setting ??
    [name ?? (row == null ? table : `${table}, row ${row + state.case.tables[table].firstNumber}`), column]
      .filter(Boolean)
      .join(", ");
  return leadingTo(() => emit("reveal", problem), el("b", {}, `${place}: `), plain(message));
}

function elementEntry(id, prefersStructure, ...words) {
  const tables = prefersStructure ? ["structures", "pipes"] : ["pipes", "structures"];
  const table = tables.find((each) => network()[each].has(id));
  return table ? leadingTo(() => select({ table, id }), el("b", {}, id), words) : [id, words];
}

function violationEntry({ element, rule, value, limit, where }) {
  const words = `${ruleTitle(rule)}${where ? ` (${where})` : ""} is ${measured(rule, value)}, against ${measured(rule, limit)}`;
  return elementEntry(element, ruleOf(rule)?.atStructure, ": ", words);
}

function easingEntry(overrides, task) {
  const change = ([key, value]) => {
    const now = inForce(key.split("."));
    const name = key.startsWith("criteria.") ? ruleTitle(key) : key;
    return el(
      "p",
      {},
      el("b", {}, name),
      value === "" ? " left free" : `${now == null ? "" : ` from ${shown(now)}`} to ${shown(value)}`,
    );
  };
  async function accept() {
    await edit({ edit: "override", overrides });
    await run({ task });
  }
  return [
    Object.entries(overrides).map(change),
    el("button", { onclick: accept, disabled: state.job?.running }, `Accept and ${task}`),
  ];
}

function wholeDesign() {
  const hasDesign = Boolean(state.results.result?.design);
  return (
    (hasLocks() || hasDesign) &&
    el(
      "p",
      { class: "actions" },
      el(
        "button",
        {
          disabled: !hasDesign,
          title: "Write every size and invert into the tables, to edit and check",
          onclick: () => edit({ edit: "lock all" }),
        },
        "Lock all pipes",
      ),
      el(
        "button",
        {
          disabled: !hasLocks(),
          title: "Leave every size and invert for Design to choose",
          onclick: () => edit({ edit: "unlock all" }),
        },
        "Free all pipes",
      ),
    )
  );
}

function draw() {
  const summary = currentSummary();
  const task = summary?.method === "revision" ? "revise" : "design";
  render(
    byId("findings"),
    group("Faults", "fault", faults(), problemEntry),
    group("Gaps", "gap", gaps(), problemEntry),
    group("Violations", "fault", summary?.violations, violationEntry),
    group("Any one of these gives a design", "easing", summary?.easings, (overrides) =>
      easingEntry(overrides, task),
    ),
    group(
      "Why there is no design",
      "fault",
      summary?.reasons.filter((reason) => !reason.includes("--set")),
    ),
    group("Changed by the revision", "", summary?.changed, (id) => elementEntry(id, false)),
    summary
      ? group("Warnings", "gap", summary.warnings)
      : group("Warnings", "gap", warnings(), problemEntry),
    state.case.notes &&
      el(
        "details",
        { class: "group", "data-key": "notes" },
        el("summary", {}, "Notes of the import"),
        el("pre", {}, state.case.notes),
      ),
    wholeDesign(),
  );
}

export function setUpFindings() {
  on("case results job saving", draw);
  draw();
}
