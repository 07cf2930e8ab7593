export const requests = () => [
  'alter table stepup_notifications add column match_number text',
  'alter table stepup_notifications add column cancel_reason text',
];
