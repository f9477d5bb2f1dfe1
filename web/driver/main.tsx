import "./driver.css";
import { render } from "preact";
import { App } from "./app.tsx";

render(<App />, document.body.querySelector("#app") ?? document.body);
