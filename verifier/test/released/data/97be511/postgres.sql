CREATE TABLE stepup_credentials (
    id text NOT NULL,
    user_key text NOT NULL,
    kind text NOT NULL,
    fingerprint text NOT NULL,
    data text NOT NULL,
    sign_count bigint NOT NULL,
    created_at bigint NOT NULL,
    last_used_at bigint
);

CREATE TABLE stepup_migrations (
    version integer NOT NULL,
    applied_at bigint NOT NULL
);

CREATE TABLE stepup_notifications (
    seq bigint NOT NULL,
    id text NOT NULL,
    enterprise_key text NOT NULL,
    user_key text NOT NULL,
    status text NOT NULL,
    delivery_status text NOT NULL,
    created_at bigint NOT NULL,
    updated_at bigint NOT NULL,
    expires_at bigint NOT NULL,
    action_key text,
    credential_id text,
    callback_status text,
    callback_due_at bigint,
    callback_tries integer DEFAULT 0 NOT NULL,
    answer text,
    request text NOT NULL,
    search_text text NOT NULL
);

ALTER TABLE stepup_notifications ALTER COLUMN seq ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME stepup_notifications_seq_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);

CREATE TABLE stepup_tallies (
    user_key text NOT NULL,
    method text NOT NULL,
    failures integer NOT NULL,
    pending integer NOT NULL,
    pending_until bigint NOT NULL,
    locked_until bigint NOT NULL
);

CREATE TABLE stepup_tickets (
    hash text NOT NULL,
    purpose text NOT NULL,
    user_key text NOT NULL,
    subject text NOT NULL,
    credential_id text,
    data text NOT NULL,
    expires_at bigint NOT NULL
);

INSERT INTO stepup_credentials (id, user_key, kind, fingerprint, data, sign_count, created_at, last_used_at) VALUES ('ffd47965-4633-4f9d-9a27-69d5651228be', 'ann', 'device-key', 'GRE1Psx3MLe8yO0QUHquvwCL_JoydZTEzNUpn_b1zjw', '{"name":"Ann''s device-key","material":"MIIBIjANBgkqhkiG9w0BAQEFAAOCAQ8AMIIBCgKCAQEAvm/+P5XM7FEnX3NWmLB03Ni/7fWUG+JtZjTuz5erBTF+SWFKbvQSf13/9dAODPOZTs0f8LKwtwqgF1nw4n2fQiuyxdlDq1RZhclSprQf+Q8y9MTQnyS8xbHTflCK5BcHcGzScUncO2grfrEnLAUd32UtlBUqjryeQ6+zmD4DhZf0+Nt4CoYOQEysvQ4eehPxzlLKfpu/S9Ve2jyto6XfciHzMm50aKP1Slx+cx78sH7rDRpQGjdZjk3FfcMRl/ELCB0PDBaQbpXjjgoBAm4e1mAD8Zjic+f9mEwJ0GgMT03klCR9dj20vI7oFVbsSDzNAynUGaG75+yTXCut1n6WJwIDAQAB"}', 0, 1797739856681, 1797739857131);
INSERT INTO stepup_credentials (id, user_key, kind, fingerprint, data, sign_count, created_at, last_used_at) VALUES ('beeccbb2-b7c7-4f30-9818-f8528d845332', 'ann', 'software-key', '34kf6f3lSmjM27K5ZQVPlrYIXclopkMCdKlvz9PfPsQ', '{"name":"Ann''s software-key","material":"MFkwEwYHKoZIzj0CAQYIKoZIzj0DAQcDQgAEqcoBw2+PnWZP9IWvdKFSj8TIIDYHh5UNyIKg0bPR3V+mHzPJwlUWrk5447zNeGtf1j246HhBZ8rlN8aSoeqqdg=="}', 0, 1797739856742, 1797739857242);
INSERT INTO stepup_credentials (id, user_key, kind, fingerprint, data, sign_count, created_at, last_used_at) VALUES ('166b88e5-e75a-4aa5-8fad-079567bea86d', 'ann', 'webauthn', 'QAJcFB3BAe1kBcA1prb1lh6usBQXS3wgMTVSSnh3vmE', '{"material":"pQECAyYgASFYIA2uT2KIlLCXiuIt33DcaH54l6aRDM+DbSwH97IHKxFOIlggsixZ8vN8V8FnaYPWcPFqPEEvehprib1kk6ptFcYd72g=","externalId":"AwMDAwMDAwMDAwMDAwMDAw","transports":[],"name":"Platform authenticator"}', 1, 1797739856820, 1797739857358);
INSERT INTO stepup_credentials (id, user_key, kind, fingerprint, data, sign_count, created_at, last_used_at) VALUES ('ab85f233-9ee1-4c06-9783-d92e9bce866f', 'ann', 'face', 'face', '{"name":"Face","material":"gz3GHMBCZpjetxKx2A4d2I+p/D0kI3WW+/bOEA7eV2vD6mcUeiTonODwvltHdjxbS1vP72oSu6rs5FIgiuTVnyDuao3LEAubmJ5LG6Qmog3nmZUvNyrtXOTFWON3mhbw8TDA1TGFYvUWWCJHlS0l8XVxYc8nCNoNKZL8xWNG7xSci5uk8rbCObLtSB8VW2bPBy+0qAnMVTHH6Pc+k1oTFy74GSt0AFG4CXNP7s0Zr6Z5lZFNLEiY9Wdx3e7bStrPUO/sKjRFI1eN7796x/eG3glsf+LJU1XRszfqwiK+Eh8ROH8xh9LCm531XINXlthstyNZHAQE7Ysp798SsB+J9dlfKRRs7upO2ZGdHmJh6n6jZfxX/y4cMy/7QNvSst/p++hdX5iSqDrT7+//HZh4+AZLkpXmWWPZ+3ap1B1/QUmKxyajPqwfB7KsMwmqpDoz6XiYjkO67fyN3kZlkX0aC5u0QNMhrlV2PKHMWdrvQ8I4kJm8k0enlMjuKrGWqE5LHrOIV/QSjlAolHlhTTns7MElaz7b1wdIrsSkq3oxjQNQoo25j+N4xt60IgUSoGDixSbbznaEChaxpjANOadDRSqDU4s4FFYRvP4AKq2+497hKzZJep/aufbLnyoV1F6NineRwflfyxuvh/3LEYaU7jXJ7OCYpjFbJZj3L2p9prnUs9Gde3S33kOJQ92F5HZ7pFLUy7QfJa6ZHhHg","externalId":"stepup-face-1"}', 0, 1797739856854, 1797739857673);

INSERT INTO stepup_migrations (version, applied_at) VALUES (1, 1797739856430);

INSERT INTO stepup_notifications (seq, id, enterprise_key, user_key, status, delivery_status, created_at, updated_at, expires_at, action_key, credential_id, callback_status, callback_due_at, callback_tries, answer, request, search_text) OVERRIDING SYSTEM VALUE VALUES (1, 'a6760599-391d-445a-abc3-c11abb2ad3ba', 'bank', 'ann', 'ACTIVE', 'NOTIFIED', 1797739856449, 1797739856449, 1797743456449, NULL, NULL, NULL, NULL, 0, NULL, '{"msg_id":"not-enrolled","enterprise_id":"bank","user_id":"ann","expires_in":3600,"ds_required":true,"user_type":"userId","notification_msg":{"subject":"Example Bank","message":"A request is waiting"},"msg":[{"lng":"English","subject":"Payment","message":"Send 840.00 € to \"Orla\"?\n🪵","label":{"B3":"Pay"}},{"lng":"Hebrew","subject":"תשלום","message":"לשלוח 840.00 €?","label":{"B3":"לשלם","B0":"לא"}}],"actions":[{"label":"B0","action":"L0","authlevel":0},{"label":"B1","action":"L1","authlevel":1},{"label":"B2","action":"L2","authlevel":2},{"label":"B3","action":"L3","authlevel":3,"authenticator":"DeviceLDA"},{"label":"B4","action":"L4","authlevel":4,"authenticator":"ServerBiometric"}],"msg_type":"TWO-WAY","controls":{"theme":["dark"]}}', 'payment
send 840.00 € to "orla"?
🪵
תשלום
לשלוח 840.00 €?');
INSERT INTO stepup_notifications (seq, id, enterprise_key, user_key, status, delivery_status, created_at, updated_at, expires_at, action_key, credential_id, callback_status, callback_due_at, callback_tries, answer, request, search_text) OVERRIDING SYSTEM VALUE VALUES (2, '745fa057-7df5-4e1a-b9d1-0477ab43bbd2', 'bank', 'ann', 'UPDATED', 'NOTIFIED', 1797739856867, 1797739856885, 1797743456867, 'L0', NULL, NULL, NULL, 0, '{"action":"L0","authlevel":0,"proofType":"none","idempotencyKey":"1797739856882-28-642060934-95029516"}', '{"msg_id":"none","enterprise_id":"bank","user_id":"ann","expires_in":3600,"ds_required":true,"user_type":"userId","notification_msg":{"subject":"Example Bank","message":"A request is waiting"},"msg":[{"lng":"English","subject":"Payment","message":"Send 840.00 € to \"Orla\"?\n🪵","label":{"B3":"Pay"}},{"lng":"Hebrew","subject":"תשלום","message":"לשלוח 840.00 €?","label":{"B3":"לשלם","B0":"לא"}}],"actions":[{"label":"B0","action":"L0","authlevel":0},{"label":"B1","action":"L1","authlevel":1},{"label":"B2","action":"L2","authlevel":2},{"label":"B3","action":"L3","authlevel":3,"authenticator":"DeviceLDA"},{"label":"B4","action":"L4","authlevel":4,"authenticator":"ServerBiometric"}],"msg_type":"TWO-WAY","controls":{"theme":["dark"]}}', 'payment
send 840.00 € to "orla"?
🪵
תשלום
לשלוח 840.00 €?');
INSERT INTO stepup_notifications (seq, id, enterprise_key, user_key, status, delivery_status, created_at, updated_at, expires_at, action_key, credential_id, callback_status, callback_due_at, callback_tries, answer, request, search_text) OVERRIDING SYSTEM VALUE VALUES (3, 'a09523a9-e5ab-42ed-a3b2-6fdd97326ecb', 'bank', 'ann', 'UPDATED', 'NOTIFIED', 1797739856896, 1797739856987, 1797743456896, 'L1', NULL, NULL, NULL, 0, '{"action":"L1","authlevel":1,"proofType":"password","idempotencyKey":"1797739856913-29-846286224-126854405"}', '{"msg_id":"password","enterprise_id":"bank","user_id":"ann","expires_in":3600,"ds_required":true,"user_type":"userId","notification_msg":{"subject":"Example Bank","message":"A request is waiting"},"msg":[{"lng":"English","subject":"Payment","message":"Send 840.00 € to \"Orla\"?\n🪵","label":{"B3":"Pay"}},{"lng":"Hebrew","subject":"תשלום","message":"לשלוח 840.00 €?","label":{"B3":"לשלם","B0":"לא"}}],"actions":[{"label":"B0","action":"L0","authlevel":0},{"label":"B1","action":"L1","authlevel":1},{"label":"B2","action":"L2","authlevel":2},{"label":"B3","action":"L3","authlevel":3,"authenticator":"DeviceLDA"},{"label":"B4","action":"L4","authlevel":4,"authenticator":"ServerBiometric"}],"msg_type":"TWO-WAY","controls":{"theme":["dark"]}}', 'payment
send 840.00 € to "orla"?
🪵
תשלום
לשלוח 840.00 €?');
INSERT INTO stepup_notifications (seq, id, enterprise_key, user_key, status, delivery_status, created_at, updated_at, expires_at, action_key, credential_id, callback_status, callback_due_at, callback_tries, answer, request, search_text) OVERRIDING SYSTEM VALUE VALUES (4, '51fb0820-40d2-4d27-8e7f-42a901be7ec4', 'bank', 'ann', 'UPDATED', 'NOTIFIED', 1797739857003, 1797739857027, 1797743457003, 'L2', NULL, NULL, NULL, 0, '{"action":"L2","authlevel":2,"proofType":"custom","idempotencyKey":"1797739857019-30-498478237-4080697"}', '{"msg_id":"custom","enterprise_id":"bank","user_id":"ann","expires_in":3600,"ds_required":true,"user_type":"userId","notification_msg":{"subject":"Example Bank","message":"A request is waiting"},"msg":[{"lng":"English","subject":"Payment","message":"Send 840.00 € to \"Orla\"?\n🪵","label":{"B3":"Pay"}},{"lng":"Hebrew","subject":"תשלום","message":"לשלוח 840.00 €?","label":{"B3":"לשלם","B0":"לא"}}],"actions":[{"label":"B0","action":"L0","authlevel":0},{"label":"B1","action":"L1","authlevel":1},{"label":"B2","action":"L2","authlevel":2},{"label":"B3","action":"L3","authlevel":3,"authenticator":"DeviceLDA"},{"label":"B4","action":"L4","authlevel":4,"authenticator":"ServerBiometric"}],"msg_type":"TWO-WAY","controls":{"theme":["dark"]}}', 'payment
send 840.00 € to "orla"?
🪵
תשלום
לשלוח 840.00 €?');
INSERT INTO stepup_notifications (seq, id, enterprise_key, user_key, status, delivery_status, created_at, updated_at, expires_at, action_key, credential_id, callback_status, callback_due_at, callback_tries, answer, request, search_text) OVERRIDING SYSTEM VALUE VALUES (6, '49a72415-f779-4944-b190-d81fc9f82e06', 'bank', 'ann', 'UPDATED', 'NOTIFIED', 1797739857067, 1797739857154, 1797743457067, 'L3', 'ffd47965-4633-4f9d-9a27-69d5651228be', NULL, NULL, 0, '{"action":"L3","authlevel":3,"proofType":"device-key","credentialId":"ffd47965-4633-4f9d-9a27-69d5651228be","idempotencyKey":"1797739857079-32-59567647-848601516"}', '{"msg_id":"device-key","enterprise_id":"bank","user_id":"ann","expires_in":3600,"ds_required":true,"user_type":"userId","notification_msg":{"subject":"Example Bank","message":"A request is waiting"},"msg":[{"lng":"English","subject":"Payment","message":"Send 840.00 € to \"Orla\"?\n🪵","label":{"B3":"Pay"}},{"lng":"Hebrew","subject":"תשלום","message":"לשלוח 840.00 €?","label":{"B3":"לשלם","B0":"לא"}}],"actions":[{"label":"B0","action":"L0","authlevel":0},{"label":"B1","action":"L1","authlevel":1},{"label":"B2","action":"L2","authlevel":2},{"label":"B3","action":"L3","authlevel":3,"authenticator":"DeviceLDA"},{"label":"B4","action":"L4","authlevel":4,"authenticator":"ServerBiometric"}],"msg_type":"TWO-WAY","controls":{"theme":["dark"]}}', 'payment
send 840.00 € to "orla"?
🪵
תשלום
לשלוח 840.00 €?');
INSERT INTO stepup_notifications (seq, id, enterprise_key, user_key, status, delivery_status, created_at, updated_at, expires_at, action_key, credential_id, callback_status, callback_due_at, callback_tries, answer, request, search_text) OVERRIDING SYSTEM VALUE VALUES (8, '89c770c4-050b-4b84-9707-142c2bbbb6aa', 'bank', 'ann', 'UPDATED', 'NOTIFIED', 1797739857287, 1797739857373, 1797743457287, 'L3', '166b88e5-e75a-4aa5-8fad-079567bea86d', NULL, NULL, 0, '{"action":"L3","authlevel":3,"proofType":"webauthn","credentialId":"166b88e5-e75a-4aa5-8fad-079567bea86d","idempotencyKey":"1797739857310-34-406786402-33625461"}', '{"msg_id":"webauthn","enterprise_id":"bank","user_id":"ann","expires_in":3600,"ds_required":true,"user_type":"userId","notification_msg":{"subject":"Example Bank","message":"A request is waiting"},"msg":[{"lng":"English","subject":"Payment","message":"Send 840.00 € to \"Orla\"?\n🪵","label":{"B3":"Pay"}},{"lng":"Hebrew","subject":"תשלום","message":"לשלוח 840.00 €?","label":{"B3":"לשלם","B0":"לא"}}],"actions":[{"label":"B0","action":"L0","authlevel":0},{"label":"B1","action":"L1","authlevel":1},{"label":"B2","action":"L2","authlevel":2},{"label":"B3","action":"L3","authlevel":3,"authenticator":"DeviceLDA"},{"label":"B4","action":"L4","authlevel":4,"authenticator":"ServerBiometric"}],"msg_type":"TWO-WAY","controls":{"theme":["dark"]}}', 'payment
send 840.00 € to "orla"?
🪵
תשלום
לשלוח 840.00 €?');
INSERT INTO stepup_notifications (seq, id, enterprise_key, user_key, status, delivery_status, created_at, updated_at, expires_at, action_key, credential_id, callback_status, callback_due_at, callback_tries, answer, request, search_text) OVERRIDING SYSTEM VALUE VALUES (5, 'c86b36aa-6616-4577-ad1d-43d0427c2feb', 'bank', 'ann', 'ACTIVE', 'NOTIFIED', 1797739857035, 1797739857035, 1797743457035, NULL, NULL, NULL, NULL, 0, NULL, '{"msg_id":"wrong-pin","enterprise_id":"bank","user_id":"ann","expires_in":3600,"ds_required":true,"user_type":"userId","notification_msg":{"subject":"Example Bank","message":"A request is waiting"},"msg":[{"lng":"English","subject":"Payment","message":"Send 840.00 € to \"Orla\"?\n🪵","label":{"B3":"Pay"}},{"lng":"Hebrew","subject":"תשלום","message":"לשלוח 840.00 €?","label":{"B3":"לשלם","B0":"לא"}}],"actions":[{"label":"B0","action":"L0","authlevel":0},{"label":"B1","action":"L1","authlevel":1},{"label":"B2","action":"L2","authlevel":2},{"label":"B3","action":"L3","authlevel":3,"authenticator":"DeviceLDA"},{"label":"B4","action":"L4","authlevel":4,"authenticator":"ServerBiometric"}],"msg_type":"TWO-WAY","controls":{"theme":["dark"]}}', 'payment
send 840.00 € to "orla"?
🪵
תשלום
לשלוח 840.00 €?');
INSERT INTO stepup_notifications (seq, id, enterprise_key, user_key, status, delivery_status, created_at, updated_at, expires_at, action_key, credential_id, callback_status, callback_due_at, callback_tries, answer, request, search_text) OVERRIDING SYSTEM VALUE VALUES (7, '7e54992e-54a8-49de-9e45-152f16cc3076', 'bank', 'ann', 'UPDATED', 'NOTIFIED', 1797739857168, 1797739857266, 1797743457168, 'L3', 'beeccbb2-b7c7-4f30-9818-f8528d845332', NULL, NULL, 0, '{"action":"L3","authlevel":3,"proofType":"software-key","credentialId":"beeccbb2-b7c7-4f30-9818-f8528d845332","idempotencyKey":"1797739857183-33-447573351-693401859"}', '{"msg_id":"software-key","enterprise_id":"bank","user_id":"ann","expires_in":3600,"ds_required":true,"user_type":"userId","notification_msg":{"subject":"Example Bank","message":"A request is waiting"},"msg":[{"lng":"English","subject":"Payment","message":"Send 840.00 € to \"Orla\"?\n🪵","label":{"B3":"Pay"}},{"lng":"Hebrew","subject":"תשלום","message":"לשלוח 840.00 €?","label":{"B3":"לשלם","B0":"לא"}}],"actions":[{"label":"B0","action":"L0","authlevel":0},{"label":"B1","action":"L1","authlevel":1},{"label":"B2","action":"L2","authlevel":2},{"label":"B3","action":"L3","authlevel":3,"authenticator":"DeviceLDA"},{"label":"B4","action":"L4","authlevel":4,"authenticator":"ServerBiometric"}],"msg_type":"TWO-WAY","controls":{"theme":["dark"]}}', 'payment
send 840.00 € to "orla"?
🪵
תשלום
לשלוח 840.00 €?');
INSERT INTO stepup_notifications (seq, id, enterprise_key, user_key, status, delivery_status, created_at, updated_at, expires_at, action_key, credential_id, callback_status, callback_due_at, callback_tries, answer, request, search_text) OVERRIDING SYSTEM VALUE VALUES (9, '888f26a6-6cb9-48a1-8bbf-dc6cb6cff697', 'bank', 'ann', 'UPDATED', 'NOTIFIED', 1797739857386, 1797739857418, 1797743457386, 'L3', NULL, NULL, NULL, 0, '{"action":"L3","authlevel":3,"proofType":"unverified","idempotencyKey":"1797739857396-35-631789178-527779958"}', '{"msg_id":"unverified","enterprise_id":"bank","user_id":"ann","expires_in":3600,"ds_required":true,"user_type":"userId","notification_msg":{"subject":"Example Bank","message":"A request is waiting"},"msg":[{"lng":"English","subject":"Payment","message":"Send 840.00 € to \"Orla\"?\n🪵","label":{"B3":"Pay"}},{"lng":"Hebrew","subject":"תשלום","message":"לשלוח 840.00 €?","label":{"B3":"לשלם","B0":"לא"}}],"actions":[{"label":"B0","action":"L0","authlevel":0},{"label":"B1","action":"L1","authlevel":1},{"label":"B2","action":"L2","authlevel":2},{"label":"B3","action":"L3","authlevel":3,"authenticator":"DeviceLDA"},{"label":"B4","action":"L4","authlevel":4,"authenticator":"ServerBiometric"}],"msg_type":"TWO-WAY","controls":{"theme":["dark"]}}', 'payment
send 840.00 € to "orla"?
🪵
תשלום
לשלוח 840.00 €?');
INSERT INTO stepup_notifications (seq, id, enterprise_key, user_key, status, delivery_status, created_at, updated_at, expires_at, action_key, credential_id, callback_status, callback_due_at, callback_tries, answer, request, search_text) OVERRIDING SYSTEM VALUE VALUES (10, 'c3abb83b-e1fc-425f-b5eb-4c0999564164', 'bank', 'ann', 'ACTIVE', 'NOTIFIED', 1797739857425, 1797739857425, 1797743457425, NULL, NULL, NULL, NULL, 0, NULL, '{"msg_id":"still","enterprise_id":"bank","user_id":"ann","expires_in":3600,"ds_required":true,"user_type":"userId","notification_msg":{"subject":"Example Bank","message":"A request is waiting"},"msg":[{"lng":"English","subject":"Payment","message":"Send 840.00 € to \"Orla\"?\n🪵","label":{"B3":"Pay"}},{"lng":"Hebrew","subject":"תשלום","message":"לשלוח 840.00 €?","label":{"B3":"לשלם","B0":"לא"}}],"actions":[{"label":"B0","action":"L0","authlevel":0},{"label":"B1","action":"L1","authlevel":1},{"label":"B2","action":"L2","authlevel":2},{"label":"B3","action":"L3","authlevel":3,"authenticator":"DeviceLDA"},{"label":"B4","action":"L4","authlevel":4,"authenticator":"ServerBiometric"}],"msg_type":"TWO-WAY","controls":{"theme":["dark"]}}', 'payment
send 840.00 € to "orla"?
🪵
תשלום
לשלוח 840.00 €?');
INSERT INTO stepup_notifications (seq, id, enterprise_key, user_key, status, delivery_status, created_at, updated_at, expires_at, action_key, credential_id, callback_status, callback_due_at, callback_tries, answer, request, search_text) OVERRIDING SYSTEM VALUE VALUES (12, '851fab63-ec36-4e53-9c65-0e655b495259', 'bank', 'ann', 'CANCELLED', 'NOTIFIED', 1797739857719, 1797739857735, 1797743457719, NULL, NULL, NULL, NULL, 0, NULL, '{"msg_id":"withdrawn","enterprise_id":"bank","user_id":"ann","expires_in":3600,"ds_required":true,"user_type":"userId","notification_msg":{"subject":"Example Bank","message":"A request is waiting"},"msg":[{"lng":"English","subject":"Payment","message":"Send 840.00 € to \"Orla\"?\n🪵","label":{"B3":"Pay"}},{"lng":"Hebrew","subject":"תשלום","message":"לשלוח 840.00 €?","label":{"B3":"לשלם","B0":"לא"}}],"actions":[{"label":"B0","action":"L0","authlevel":0},{"label":"B1","action":"L1","authlevel":1},{"label":"B2","action":"L2","authlevel":2},{"label":"B3","action":"L3","authlevel":3,"authenticator":"DeviceLDA"},{"label":"B4","action":"L4","authlevel":4,"authenticator":"ServerBiometric"}],"msg_type":"TWO-WAY","controls":{"theme":["dark"]}}', 'payment
send 840.00 € to "orla"?
🪵
תשלום
לשלוח 840.00 €?');
INSERT INTO stepup_notifications (seq, id, enterprise_key, user_key, status, delivery_status, created_at, updated_at, expires_at, action_key, credential_id, callback_status, callback_due_at, callback_tries, answer, request, search_text) OVERRIDING SYSTEM VALUE VALUES (16, 'd28b1a1d-3d8a-46a3-8a8e-c71978ab6351', 'bank', 'ann', 'UPDATED', 'NOTIFIED', 1797739892358, 1797739892366, 1797743492358, 'L0', NULL, 'PENDING', 1797739922387, 1, '{"action":"L0","authlevel":0,"proofType":"none","idempotencyKey":"callback-due"}', '{"msg_id":"callback-due","enterprise_id":"bank","user_id":"ann","expires_in":3600,"ds_required":true,"user_type":"userId","notification_msg":{"subject":"Example Bank","message":"A request is waiting"},"msg":[{"lng":"English","subject":"Payment","message":"Send 840.00 € to \"Orla\"?\n🪵","label":{"B3":"Pay"}},{"lng":"Hebrew","subject":"תשלום","message":"לשלוח 840.00 €?","label":{"B3":"לשלם","B0":"לא"}}],"actions":[{"label":"B0","action":"L0","authlevel":0},{"label":"B1","action":"L1","authlevel":1},{"label":"B2","action":"L2","authlevel":2},{"label":"B3","action":"L3","authlevel":3,"authenticator":"DeviceLDA"},{"label":"B4","action":"L4","authlevel":4,"authenticator":"ServerBiometric"}],"msg_type":"TWO-WAY","callback_url":"http://127.0.0.1:43145/down"}', 'payment
send 840.00 € to "orla"?
🪵
תשלום
לשלוח 840.00 €?');
INSERT INTO stepup_notifications (seq, id, enterprise_key, user_key, status, delivery_status, created_at, updated_at, expires_at, action_key, credential_id, callback_status, callback_due_at, callback_tries, answer, request, search_text) OVERRIDING SYSTEM VALUE VALUES (11, '2b8aab18-d2ca-4f2d-b092-3abe09ed2072', 'bank', 'ann', 'UPDATED', 'NOTIFIED', 1797739857544, 1797739857706, 1797743457544, 'L4', 'ab85f233-9ee1-4c06-9783-d92e9bce866f', NULL, NULL, 0, '{"action":"L4","authlevel":4,"proofType":"selfie","credentialId":"ab85f233-9ee1-4c06-9783-d92e9bce866f","idempotencyKey":"1797739857572-37-510814004-224251193"}', '{"msg_id":"selfie","enterprise_id":"bank","user_id":"ann","expires_in":3600,"ds_required":true,"user_type":"userId","notification_msg":{"subject":"Example Bank","message":"A request is waiting"},"msg":[{"lng":"English","subject":"Payment","message":"Send 840.00 € to \"Orla\"?\n🪵","label":{"B3":"Pay"}},{"lng":"Hebrew","subject":"תשלום","message":"לשלוח 840.00 €?","label":{"B3":"לשלם","B0":"לא"}}],"actions":[{"label":"B0","action":"L0","authlevel":0},{"label":"B1","action":"L1","authlevel":1},{"label":"B2","action":"L2","authlevel":2},{"label":"B3","action":"L3","authlevel":3,"authenticator":"DeviceLDA"},{"label":"B4","action":"L4","authlevel":4,"authenticator":"ServerBiometric"}],"msg_type":"TWO-WAY","controls":{"theme":["dark"]}}', 'payment
send 840.00 € to "orla"?
🪵
תשלום
לשלוח 840.00 €?');
INSERT INTO stepup_notifications (seq, id, enterprise_key, user_key, status, delivery_status, created_at, updated_at, expires_at, action_key, credential_id, callback_status, callback_due_at, callback_tries, answer, request, search_text) OVERRIDING SYSTEM VALUE VALUES (13, '33c22033-77be-4fa3-a206-4264737d018b', 'bank', 'ann', 'EXPIRED', 'NOTIFIED', 1797739857786, 1797739887786, 1797739887786, NULL, NULL, NULL, NULL, 0, NULL, '{"msg_id":"expired","enterprise_id":"bank","user_id":"ann","expires_in":30,"ds_required":true,"user_type":"userId","notification_msg":{"subject":"Example Bank","message":"A request is waiting"},"msg":[{"lng":"English","subject":"Payment","message":"Send 840.00 € to \"Orla\"?\n🪵","label":{"B3":"Pay"}},{"lng":"Hebrew","subject":"תשלום","message":"לשלוח 840.00 €?","label":{"B3":"לשלם","B0":"לא"}}],"actions":[{"label":"B0","action":"L0","authlevel":0},{"label":"B1","action":"L1","authlevel":1},{"label":"B2","action":"L2","authlevel":2},{"label":"B3","action":"L3","authlevel":3,"authenticator":"DeviceLDA"},{"label":"B4","action":"L4","authlevel":4,"authenticator":"ServerBiometric"}],"msg_type":"TWO-WAY"}', 'payment
send 840.00 € to "orla"?
🪵
תשלום
לשלוח 840.00 €?');
INSERT INTO stepup_notifications (seq, id, enterprise_key, user_key, status, delivery_status, created_at, updated_at, expires_at, action_key, credential_id, callback_status, callback_due_at, callback_tries, answer, request, search_text) OVERRIDING SYSTEM VALUE VALUES (14, '774ccfab-eefc-431d-8657-899f92137045', 'bank', 'ann', 'UPDATED', 'NOTIFIED', 1797739857795, 1797739857808, 1797743457795, 'L0', NULL, 'DELIVERED', NULL, 1, '{"action":"L0","authlevel":0,"proofType":"none","idempotencyKey":"callback-delivered"}', '{"msg_id":"callback-delivered","enterprise_id":"bank","user_id":"ann","expires_in":3600,"ds_required":true,"user_type":"userId","notification_msg":{"subject":"Example Bank","message":"A request is waiting"},"msg":[{"lng":"English","subject":"Payment","message":"Send 840.00 € to \"Orla\"?\n🪵","label":{"B3":"Pay"}},{"lng":"Hebrew","subject":"תשלום","message":"לשלוח 840.00 €?","label":{"B3":"לשלם","B0":"לא"}}],"actions":[{"label":"B0","action":"L0","authlevel":0},{"label":"B1","action":"L1","authlevel":1},{"label":"B2","action":"L2","authlevel":2},{"label":"B3","action":"L3","authlevel":3,"authenticator":"DeviceLDA"},{"label":"B4","action":"L4","authlevel":4,"authenticator":"ServerBiometric"}],"msg_type":"TWO-WAY","callback_url":"http://127.0.0.1:43145/up"}', 'payment
send 840.00 € to "orla"?
🪵
תשלום
לשלוח 840.00 €?');
INSERT INTO stepup_notifications (seq, id, enterprise_key, user_key, status, delivery_status, created_at, updated_at, expires_at, action_key, credential_id, callback_status, callback_due_at, callback_tries, answer, request, search_text) OVERRIDING SYSTEM VALUE VALUES (15, 'ef8f3299-5ef1-47a1-be19-28f6e8d0bffe', 'bank', 'ann', 'UPDATED', 'NOTIFIED', 1797739858327, 1797739858345, 1797743458327, 'L0', NULL, 'FAILED', NULL, 2, '{"action":"L0","authlevel":0,"proofType":"none","idempotencyKey":"callback-failed"}', '{"msg_id":"callback-failed","enterprise_id":"bank","user_id":"ann","expires_in":3600,"ds_required":true,"user_type":"userId","notification_msg":{"subject":"Example Bank","message":"A request is waiting"},"msg":[{"lng":"English","subject":"Payment","message":"Send 840.00 € to \"Orla\"?\n🪵","label":{"B3":"Pay"}},{"lng":"Hebrew","subject":"תשלום","message":"לשלוח 840.00 €?","label":{"B3":"לשלם","B0":"לא"}}],"actions":[{"label":"B0","action":"L0","authlevel":0},{"label":"B1","action":"L1","authlevel":1},{"label":"B2","action":"L2","authlevel":2},{"label":"B3","action":"L3","authlevel":3,"authenticator":"DeviceLDA"},{"label":"B4","action":"L4","authlevel":4,"authenticator":"ServerBiometric"}],"msg_type":"TWO-WAY","callback_url":"http://127.0.0.1:43145/down"}', 'payment
send 840.00 € to "orla"?
🪵
תשלום
לשלוח 840.00 €?');
INSERT INTO stepup_notifications (seq, id, enterprise_key, user_key, status, delivery_status, created_at, updated_at, expires_at, action_key, credential_id, callback_status, callback_due_at, callback_tries, answer, request, search_text) OVERRIDING SYSTEM VALUE VALUES (17, '03917fc7-bab4-491d-84a3-15ecbc8adc1e', 'bank', 'ann', 'ACTIVE', 'NOTIFIED', 1797739892875, 1797739892875, 1797739952875, NULL, NULL, 'NONE', NULL, 0, NULL, '{"msg_id":"overdue","enterprise_id":"bank","user_id":"ann","expires_in":60,"ds_required":true,"user_type":"userId","notification_msg":{"subject":"Example Bank","message":"A request is waiting"},"msg":[{"lng":"English","subject":"Payment","message":"Send 840.00 € to \"Orla\"?\n🪵","label":{"B3":"Pay"}},{"lng":"Hebrew","subject":"תשלום","message":"לשלוח 840.00 €?","label":{"B3":"לשלם","B0":"לא"}}],"actions":[{"label":"B0","action":"L0","authlevel":0},{"label":"B1","action":"L1","authlevel":1},{"label":"B2","action":"L2","authlevel":2},{"label":"B3","action":"L3","authlevel":3,"authenticator":"DeviceLDA"},{"label":"B4","action":"L4","authlevel":4,"authenticator":"ServerBiometric"}],"msg_type":"TWO-WAY","callback_url":"http://127.0.0.1:43145/up"}', 'payment
send 840.00 € to "orla"?
🪵
תשלום
לשלוח 840.00 €?');
INSERT INTO stepup_notifications (seq, id, enterprise_key, user_key, status, delivery_status, created_at, updated_at, expires_at, action_key, credential_id, callback_status, callback_due_at, callback_tries, answer, request, search_text) OVERRIDING SYSTEM VALUE VALUES (19, '3a1412e6-dae9-43db-bfd1-e39cb658c900', 'bank', 'bob', 'ACTIVE', 'FAILED_TO_NOTIFY', 1797739892901, 1797739892901, 1797743492901, NULL, NULL, NULL, NULL, 0, NULL, '{"msg_id":"bob","enterprise_id":"bank","user_id":"bob","expires_in":3600,"ds_required":true,"user_type":"userId","notification_msg":{"subject":"Example Bank","message":"A request is waiting"},"msg":[{"lng":"English","subject":"Payment","message":"Send 840.00 € to \"Orla\"?\n🪵","label":{"B3":"Pay"}},{"lng":"Hebrew","subject":"תשלום","message":"לשלוח 840.00 €?","label":{"B3":"לשלם","B0":"לא"}}],"actions":[{"label":"B0","action":"L0","authlevel":0},{"label":"B1","action":"L1","authlevel":1},{"label":"B2","action":"L2","authlevel":2},{"label":"B3","action":"L3","authlevel":3,"authenticator":"DeviceLDA"},{"label":"B4","action":"L4","authlevel":4,"authenticator":"ServerBiometric"}],"msg_type":"TWO-WAY"}', 'payment
send 840.00 € to "orla"?
🪵
תשלום
לשלוח 840.00 €?');
INSERT INTO stepup_notifications (seq, id, enterprise_key, user_key, status, delivery_status, created_at, updated_at, expires_at, action_key, credential_id, callback_status, callback_due_at, callback_tries, answer, request, search_text) OVERRIDING SYSTEM VALUE VALUES (18, '6838dc65-4eab-46cb-8452-04fc6207ac08', 'bank', 'ann', 'ACTIVE', 'NOTIFIED', 1797739892883, 1797739892883, 1797743492883, NULL, NULL, NULL, NULL, 0, NULL, '{"msg_id":"pending","enterprise_id":"bank","user_id":"ann","expires_in":3600,"ds_required":true,"user_type":"userId","notification_msg":{"subject":"Example Bank","message":"A request is waiting"},"msg":[{"lng":"English","subject":"Payment","message":"Send 840.00 € to \"Orla\"?\n🪵","label":{"B3":"Pay"}},{"lng":"Hebrew","subject":"תשלום","message":"לשלוח 840.00 €?","label":{"B3":"לשלם","B0":"לא"}}],"actions":[{"label":"B0","action":"L0","authlevel":0},{"label":"B1","action":"L1","authlevel":1},{"label":"B2","action":"L2","authlevel":2},{"label":"B3","action":"L3","authlevel":3,"authenticator":"DeviceLDA"},{"label":"B4","action":"L4","authlevel":4,"authenticator":"ServerBiometric"}],"msg_type":"TWO-WAY"}', 'payment
send 840.00 € to "orla"?
🪵
תשלום
לשלוח 840.00 €?');
INSERT INTO stepup_notifications (seq, id, enterprise_key, user_key, status, delivery_status, created_at, updated_at, expires_at, action_key, credential_id, callback_status, callback_due_at, callback_tries, answer, request, search_text) OVERRIDING SYSTEM VALUE VALUES (20, '5667e0d8-b0e1-4d72-aa0c-5db2d305c897', 'bank', 'cat', 'ACTIVE', 'FAILED_TO_NOTIFY', 1797739892967, 1797739892967, 1797743492967, NULL, NULL, NULL, NULL, 0, NULL, '{"msg_id":"cat","enterprise_id":"bank","user_id":"cat","expires_in":3600,"ds_required":true,"user_type":"userId","notification_msg":{"subject":"Example Bank","message":"A request is waiting"},"msg":[{"lng":"English","subject":"Payment","message":"Send 840.00 € to \"Orla\"?\n🪵","label":{"B3":"Pay"}},{"lng":"Hebrew","subject":"תשלום","message":"לשלוח 840.00 €?","label":{"B3":"לשלם","B0":"לא"}}],"actions":[{"label":"B0","action":"L0","authlevel":0},{"label":"B1","action":"L1","authlevel":1},{"label":"B2","action":"L2","authlevel":2},{"label":"B3","action":"L3","authlevel":3,"authenticator":"DeviceLDA"},{"label":"B4","action":"L4","authlevel":4,"authenticator":"ServerBiometric"}],"msg_type":"TWO-WAY"}', 'payment
send 840.00 € to "orla"?
🪵
תשלום
לשלוח 840.00 €?');

INSERT INTO stepup_tallies (user_key, method, failures, pending, pending_until, locked_until) VALUES ('ann', 'enrolment', 0, 0, 1797739881845, 0);
INSERT INTO stepup_tallies (user_key, method, failures, pending, pending_until, locked_until) VALUES ('ann', 'selfie', 0, 0, 1797739882661, 0);
INSERT INTO stepup_tallies (user_key, method, failures, pending, pending_until, locked_until) VALUES ('bob', 'password', 0, 0, 1797739917949, 1797740792955);
INSERT INTO stepup_tallies (user_key, method, failures, pending, pending_until, locked_until) VALUES ('cat', 'password', 1, 0, 1797739917979, 0);
INSERT INTO stepup_tallies (user_key, method, failures, pending, pending_until, locked_until) VALUES ('ann', 'password', 0, 0, 1797739918004, 0);
INSERT INTO stepup_tallies (user_key, method, failures, pending, pending_until, locked_until) VALUES ('ann', 'selfie-challenge', 1, 0, 1797739918029, 0);

INSERT INTO stepup_tickets (hash, purpose, user_key, subject, credential_id, data, expires_at) VALUES ('jTsVXjlt3dHtKWrYxUATe4_HPJf1QN6KIExNf20cXhg', 'proof', 'ann', 'jaLombVlkuPDERii9CfJqGDpAdnfKUzbHWow5hnFPDw', NULL, '{"proofType":"password"}', 1797739976976);
INSERT INTO stepup_tickets (hash, purpose, user_key, subject, credential_id, data, expires_at) VALUES ('OkqfyvFm1LSl-ASIB2bE5l0iNs3bJ08wZP59gC_Di5I', 'proof', 'ann', '4B5g0iVuGOfarTiy259-vGGSFC8t1KhPudoFulSMGJ0', 'ffd47965-4633-4f9d-9a27-69d5651228be', '{"proofType":"device-key","credentialId":"ffd47965-4633-4f9d-9a27-69d5651228be"}', 1797739977132);
INSERT INTO stepup_tickets (hash, purpose, user_key, subject, credential_id, data, expires_at) VALUES ('GlVEmvFMO1kE148ax4dEY223-R2S9gtX5pIufRsp-mA', 'proof', 'ann', 'ZJXdTszCs12-ff3vqJ6kmJVfMnth3JPHRHXgnf9dljc', 'beeccbb2-b7c7-4f30-9818-f8528d845332', '{"proofType":"software-key","credentialId":"beeccbb2-b7c7-4f30-9818-f8528d845332"}', 1797739977243);
INSERT INTO stepup_tickets (hash, purpose, user_key, subject, credential_id, data, expires_at) VALUES ('oByXkUTQDGOAgBJgKUpZHthXv7lhQKAyUVTIrYdauWE', 'proof', 'ann', 'n54yZNDQ2g3-c8jnEAU261zBfawkGnQr6sc8ff46Rn4', '166b88e5-e75a-4aa5-8fad-079567bea86d', '{"proofType":"webauthn","credentialId":"166b88e5-e75a-4aa5-8fad-079567bea86d"}', 1797739977361);
INSERT INTO stepup_tickets (hash, purpose, user_key, subject, credential_id, data, expires_at) VALUES ('AXGTrOAOwGz16q8YEm9FdNH6hy5lG3Wv_xnFp7HrmGc', 'proof', 'ann', 'X6ev0OlBVovcgUc_ENApyHz4Hyjh_2lkm7IFAEz9k5Q', NULL, '{"proofType":"unverified"}', 1797739977409);
INSERT INTO stepup_tickets (hash, purpose, user_key, subject, credential_id, data, expires_at) VALUES ('LPmwiPRnkwA5l8U5oy0OlVuu4c-gh-RbNrnp6CZZh9k', 'proof', 'ann', 'UZ-UcDU806pHwJvM_73KXwXWWvT1DBmTEYzJs7H4Zn4', 'ab85f233-9ee1-4c06-9783-d92e9bce866f', '{"proofType":"selfie","credentialId":"ab85f233-9ee1-4c06-9783-d92e9bce866f"}', 1797739977679);
INSERT INTO stepup_tickets (hash, purpose, user_key, subject, credential_id, data, expires_at) VALUES ('sV0vQ0MPM1EOTAWI12lznXxnB65zuPD35dQ1vRVOCSk', 'proof', 'ann', '84Guy5VInSxXzssTnw3GL6s14r65hiS8_lrKM9kDwfo', NULL, '{"proofType":"password"}', 1797740013007);
INSERT INTO stepup_tickets (hash, purpose, user_key, subject, credential_id, data, expires_at) VALUES ('z5SQ1wuJMneGpA8ijB8odt5VAv84n1Yvpi8rIxiLyPs', 'device-challenge', 'ann', 'CCOyzvvEj2o99l9azW4hrbcNwL57EaAOTEEJ9G2G3cQ', NULL, '{"kind":"device-key"}', 1797740193016);
INSERT INTO stepup_tickets (hash, purpose, user_key, subject, credential_id, data, expires_at) VALUES ('w5SC9rKf4HicJrrTGjDIIRBBDMoTdPeQsR-SYSeI3lw', 'selfie-challenge', 'ann', 'D386tngdxEn4hVS3NNRYye2NLh6BIToXNNc_2xfsztA', NULL, '{"movements":["turn-left","turn-left","turn-left","turn-right"]}', 1797740013032);

SELECT pg_catalog.setval('stepup_notifications_seq_seq', 20, true);

ALTER TABLE ONLY stepup_credentials
    ADD CONSTRAINT stepup_credentials_pkey PRIMARY KEY (id);

ALTER TABLE ONLY stepup_credentials
    ADD CONSTRAINT stepup_credentials_user_key_fingerprint_key UNIQUE (user_key, fingerprint);

ALTER TABLE ONLY stepup_migrations
    ADD CONSTRAINT stepup_migrations_pkey PRIMARY KEY (version);

ALTER TABLE ONLY stepup_notifications
    ADD CONSTRAINT stepup_notifications_id_key UNIQUE (id);

ALTER TABLE ONLY stepup_notifications
    ADD CONSTRAINT stepup_notifications_pkey PRIMARY KEY (seq);

ALTER TABLE ONLY stepup_tallies
    ADD CONSTRAINT stepup_tallies_pkey PRIMARY KEY (user_key, method);

ALTER TABLE ONLY stepup_tickets
    ADD CONSTRAINT stepup_tickets_pkey PRIMARY KEY (hash);

CREATE INDEX stepup_expiry ON stepup_notifications USING btree (expires_at) WHERE (status = 'ACTIVE'::text);

CREATE INDEX stepup_history ON stepup_notifications USING btree (user_key, seq) WHERE (status <> 'ACTIVE'::text);

CREATE INDEX stepup_outbox ON stepup_notifications USING btree (callback_due_at) WHERE (callback_due_at IS NOT NULL);

CREATE INDEX stepup_pending ON stepup_notifications USING btree (user_key, seq, expires_at) WHERE (status = 'ACTIVE'::text);

CREATE INDEX stepup_tickets_expiry ON stepup_tickets USING btree (expires_at);

CREATE INDEX stepup_tickets_user ON stepup_tickets USING btree (user_key);
