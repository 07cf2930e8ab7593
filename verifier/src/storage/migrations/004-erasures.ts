export const erasures = () => [
  `create table stepup_erasures (
      face_id text primary key,
      provider_key text not null,
      due_at bigint not null,
      tries integer not null
    )`,
  'create index stepup_erasures_due on stepup_erasures (due_at)',
];
