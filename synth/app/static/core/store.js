// What the page knows, and who is told when that changes.
export const state = {
  schema: null,
  case: null,
  results: { result: null, comparison: null, sweep: null },
  job: null,
  selection: null, // { table, id }
  unsaved: 0, // edits on their way to the disk
  isEdited: false, // since `case` was fetched
  isOffline: false,
};

const events = new EventTarget();

// "case", "results", "job", its "progress", "selection" and "saving" follow the state.
// "reveal" asks to show a problem's place.
export function on(names, listener) {
  for (const name of names.split(" ")) events.addEventListener(name, (event) => listener(event.detail));
}

export function emit(name, detail) {
  events.dispatchEvent(new CustomEvent(name, { detail }));
}

// The one test of whether a result, a study or a run answers the case as it now stands.
export function isCurrent(outcome) {
  return (
    Boolean(outcome?.digest) && outcome.digest === state.case.digest && !state.isEdited && !state.isOffline
  );
}

// That of the result, or of a run that found too little to take its place.
export function currentSummary() {
  const {
    job,
    results: { result },
  } = state;
  if (isCurrent(result)) return result.summary;
  return isCurrent(job) ? job.attempt : null;
}

// `source` is the view that chose, and so need not follow.
export function select(selection, source) {
  if (selection?.table === state.selection?.table && selection?.id === state.selection?.id) return;
  state.selection = selection;
  emit("selection", source);
}

export const isSelected = (item) => state.selection?.table === item.table && state.selection.id === item.id;

// A site that is not begun is not at fault for that.
export const isBlank = () =>
  ["structures", "pipes"].every((table) => state.case.tables[table]?.rows.length === 0);

// Those of the case, and those that only a run could find, as a size that Check lacks.
export function problems() {
  if (isBlank()) return state.case.problems.filter(({ table }) => !table);
  return [...state.case.problems, ...((isCurrent(state.job) && state.job.faults) || [])];
}

const problemsOf = (level) => () => problems().filter((problem) => problem.level === level);

export const faults = problemsOf("fault");
export const gaps = problemsOf("gap");
export const warnings = problemsOf("warning");

export const hasLocks = () =>
  state.case.layout.pipes.some((pipe) => (pipe.diameter ?? pipe.invert_up ?? pipe.invert_down) != null);
