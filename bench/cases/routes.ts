import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { assetPath } from "../../common/assets.ts";
import type { Case } from "../findings.ts";
import { script } from "./script.ts";

const title = "Routes against the best known, and against OR-Tools";

export const routes: Case = {
  title,
  async run(workspace) {
    const folder = assetPath("../shared/data/vans/routing");
    if (!existsSync(folder)) return { skipped: ["this case, whose instances lie outside the repository"] };
    const hasPeer = spawnSync("python3", ["-c", "import ortools"]).status === 0;
    const findings = await script(title, "routes.ts", folder, ...(hasPeer ? ["--python", "python3"] : [])).run(
      workspace,
    );
    return { ...findings, skipped: hasPeer ? [] : ["OR-Tools, which is not installed"] };
  },
};
