export const evidence = () => [
  'alter table stepup_notifications add column evidence text',
  `alter table stepup_notifications add column wrong_numbers text not null default ''`,
  `alter table stepup_notifications add column refused_tries text not null default ''`,
  'alter table stepup_notifications add column refused_count integer not null default 0',
];
