-- Run once on a database that was restored to an earlier moment, before Stowline starts:
--   psql DATABASE_URL -v step=100000 -f deploy/after-restore.sql
-- Readers keep the highest version that they have seen, and would ignore plans numbered from the backup's count.
-- This lifts the versions of every unfinished voyage by `step`, and has each planned again from its last plan.
\set ON_ERROR_STOP on
BEGIN;

-- These were sent long ago, or are about to be replaced.
DELETE FROM outbox WHERE plan_version IS NOT NULL;

INSERT INTO plans (voyage, version, state_version, published_at, figures, data)
SELECT p.voyage, p.version + :step, p.state_version, p.published_at, p.figures, p.data
FROM plans p JOIN voyages v ON v.id = p.voyage AND v.plan_version = p.version
WHERE NOT v.finished;

UPDATE voyages
SET plan_version = plan_version + :step, state_version = state_version + :step,
    settled = false, planner = NULL, retry_at = 0, owed_since = extract(epoch FROM now())
WHERE NOT finished;

COMMIT;
