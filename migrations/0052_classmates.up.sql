-- The search for copying lists an assignment's variants. From this index it reads a page, not every task's data.
-- A submission changes none of these columns, so it still writes no index of tasks.
CREATE INDEX tasks_variants ON tasks (assignment_id, variant_digest) INCLUDE (id);

-- Set once any student has had a variant that is not the handout's. Until then there is no class to list.
ALTER TABLE assignments ADD COLUMN has_own_variants boolean NOT NULL DEFAULT true;
ALTER TABLE assignments ALTER COLUMN has_own_variants SET DEFAULT false;

CREATE FUNCTION note_own_variant() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    UPDATE assignments SET has_own_variants = true
    WHERE id = NEW.assignment_id AND NOT has_own_variants AND (NEW.generated OR variant_table_id IS NOT NULL);
    RETURN NULL;
END
$$;
CREATE TRIGGER own_variant AFTER INSERT OR UPDATE OF variant ON tasks FOR EACH ROW EXECUTE FUNCTION note_own_variant();
