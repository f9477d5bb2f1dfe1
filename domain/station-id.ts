const WHOLE_ID = /^0*(\d+)(?:\.0+|,00?)?$/;

/** `041` and `41.0` are 41. `5329.10` is no number but a name, as `JC105` is, and stays as it is written. */
export const writtenStationId = (text: string): string => WHOLE_ID.exec(text)?.[1] ?? text;
