import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { recall, remember } from "../../shared/browser.ts";

export type Theme = "light" | "dark";

const KEY = "bicistream.theme";
const darkSystem = matchMedia("(prefers-color-scheme: dark)");

function preferred(): Theme {
  const chosen = recall(KEY);
  if (chosen === "light" || chosen === "dark") return chosen;
  return darkSystem.matches ? "dark" : "light";
}

/** The system's theme, until the operator chooses one. */
export function useTheme(): [Theme, (theme: Theme) => void] {
  const [theme, setTheme] = useState(preferred);
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme;
  }, [theme]);
  useEffect(() => {
    const follow = () => setTheme(preferred());
    darkSystem.addEventListener("change", follow);
    return () => darkSystem.removeEventListener("change", follow);
  }, []);

  const choose = (chosen: Theme) => {
    setTheme(chosen);
    remember(KEY, chosen);
  };
  return [theme, choose];
}
