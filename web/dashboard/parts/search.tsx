import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { matches } from "../matches.ts";
import { useScene } from "../state/scene.ts";
import { factsOf, nameOf, t } from "../words.ts";

const MOST_OFFERED = 8;

export function Search() {
  const { stations, statuses, go } = useScene();
  const input = useRef<HTMLInputElement>(null);
  const [typed, setTyped] = useState("");
  const [active, setActive] = useState(0);
  const found = useMemo(() => matches(stations.values(), typed), [stations, typed])
    .filter(({ id }) => statuses.get(id)?.absent !== "retired")
    .slice(0, MOST_OFFERED);
  const open = typed.trim() !== "";

  useLayoutEffect(() => {
    const focusOnSlash = (event: KeyboardEvent) => {
      if (event.key !== "/" || event.target === input.current) return;
      event.preventDefault();
      input.current?.focus();
    };
    addEventListener("keydown", focusOnSlash);
    return () => removeEventListener("keydown", focusOnSlash);
  }, []);

  const type = (text: string) => {
    setTyped(text);
    setActive(0);
  };
  const choose = (id: string) => {
    type("");
    go({ station: id });
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (!open) return;
    if (event.key === "ArrowDown") setActive(Math.min(active + 1, found.length - 1));
    else if (event.key === "ArrowUp") setActive(Math.max(active - 1, 0));
    else if (event.key === "Enter" && found[active]) choose(found[active].id);
    else if (event.key === "Escape") type("");
    else return;
    event.preventDefault();
    event.stopPropagation();
  };

  return (
    <search>
      <input
        ref={input}
        type="text"
        role="combobox"
        aria-label={t("search.label")}
        aria-expanded={open}
        aria-controls="found"
        aria-activedescendant={found[active] && `found-${active}`}
        placeholder={t("search.hint")}
        autocomplete="off"
        spellcheck={false}
        value={typed}
        onInput={(event) => type(event.currentTarget.value)}
        onKeyDown={onKeyDown}
        onBlur={() => type("")}
      />
      <div id="found" class="card" role="listbox" aria-label={t("search.found")} hidden={!open}>
        {found.length === 0 && <p class="nothing">{t("search.none")}</p>}
        {found.map((station, index) => (
          <div
            key={station.id}
            id={`found-${index}`}
            class="row"
            role="option"
            tabIndex={-1}
            aria-selected={index === active}
            // A click would come too late: the field's blur closes the list first.
            onMouseDown={(event) => {
              event.preventDefault();
              choose(station.id);
            }}
          >
            <span class="about">
              <bdi class="name">{nameOf(stations, station.id)}</bdi>
              <small>{factsOf(station)}</small>
            </span>
          </div>
        ))}
      </div>
    </search>
  );
}
