import "./page.css";
import "./controls.css";
import "./calendar.css";
import "./own-tables.css";
import "./print.css";
import "./sheets.css";
import { h, render } from "preact";
import { resultsOf } from "./results.ts";
import { Sections } from "./sections/all.tsx";

const results = resultsOf(JSON.parse(document.getElementById("payload")!.textContent));
render(h(Sections, { results }), document.getElementById("charts")!);
