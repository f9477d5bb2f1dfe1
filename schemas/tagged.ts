/** How avsc holds one of a union of records: under the record's full name. Here a record is named for its `kind`. */
export type Branch = Readonly<Record<string, object>>;

const NAMESPACE = "bicistream.";

export const toBranch = (value: { readonly kind: string }): Branch => ({ [NAMESPACE + value.kind]: value });

export function fromBranch<Tagged extends { readonly kind: string }>(branch: Branch): Tagged {
  const [name, fields] = Object.entries(branch)[0]!;
  return { kind: name.slice(NAMESPACE.length), ...fields } as Tagged;
}
