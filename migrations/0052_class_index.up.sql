-- The search for copying lists an assignment's variants. From this index it reads a page, not every task's data.
-- A submission changes none of these columns, so it still writes no index of tasks.
CREATE INDEX tasks_variants ON tasks (assignment_id, variant_digest) INCLUDE (id);
