-- An own lab is either a network's definition or the text of a lab file. Neither ever changes.
ALTER TABLE own_labs
    ALTER COLUMN definition DROP NOT NULL,
    ADD COLUMN file text,
    ADD CONSTRAINT own_labs_one_source CHECK (num_nonnulls(definition, file) = 1);
