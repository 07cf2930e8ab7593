export const evidence = () => ['alter table stepup_notifications add column evidence text'];
