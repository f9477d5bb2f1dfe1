/** avsc wraps a value of a union of records in an object, under the record's full name. We name records by `kind`. */
export type Branch = Readonly<Record<string, object>>;

const NAMESPACE = "bicistream.";

export const toBranch = (value: { readonly kind: string }): Branch => ({ [NAMESPACE + value.kind]: value });

export function fromBranch<Tagged extends { readonly kind: string }>(branch: Branch): Tagged {
  const [name, fields] = Object.entries(branch)[0]!;
  return { kind: name.slice(NAMESPACE.length), ...fields } as Tagged;
}
