/** The writer's connection, as the tables see it. */
export interface Sql {
  rows<Row>(sql: string, ...values: unknown[]): Row[];
  /** Returns how many rows it changed. */
  run(sql: string, ...values: unknown[]): number;
}
