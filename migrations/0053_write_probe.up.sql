-- The readiness check writes here, to learn whether the disk has room.
CREATE UNLOGGED TABLE write_probe (filler text NOT NULL) WITH (autovacuum_enabled = false);
