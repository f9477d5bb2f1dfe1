/** Takes the place of `domain/zone-rules.ts` in the pages, which use the browser's own rules. */
export const offsetsIn = (): null => null;
export const presentZones = (): readonly string[] => [];
