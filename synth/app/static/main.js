// The start screen, or the case that the address names.
import { caseName } from "./core/api.js";
import { byId } from "./core/dom.js";
import { complain } from "./core/notice.js";

async function openCase() {
  const { connect } = await import("./core/sync.js");
  const [{ setUpShell }, { setUpNetwork }, { setUpTables }, { setUpSettings }, { setUpStudies }] =
    await Promise.all([
      import("./shell/shell.js"),
      import("./network/page.js"),
      import("./tables/tables.js"),
      import("./settings/page.js"),
      import("./studies/page.js"),
      connect(),
    ]);
  byId("app").hidden = false;
  for (const setUp of [setUpShell, setUpNetwork, setUpTables, setUpSettings, setUpStudies]) setUp();
}

// A browser would otherwise leave the page to show a dropped file.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());

try {
  if (caseName) await openCase();
  else await (await import("./shell/start.js")).setUpStart();
} catch (error) {
  complain(error);
  throw error;
}
