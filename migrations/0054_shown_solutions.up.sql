-- The data whose solution a student of the course has opened. Nobody is given it afterwards.
CREATE TABLE shown_solutions (
    course_id bigint NOT NULL REFERENCES courses ON DELETE CASCADE,
    digest    text NOT NULL,
    variant   jsonb NOT NULL,
    PRIMARY KEY (course_id, digest)
);
