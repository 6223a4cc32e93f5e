package load

import "context"

// linkToPlatform makes every assignment an activity of a learning platform that has all the scores so far.
// The platform has no address and its queue is paused: scores are queued with their submissions, and none is sent.
func (c *Campus) linkToPlatform(ctx context.Context) error {
	_, err := c.db.Pool.Exec(ctx, `
		INSERT INTO river_queue (name, paused_at, updated_at) VALUES ('lti', now(), now());
		INSERT INTO lti_platforms (issuer, client_id, deployments, auth_url, token_url, keys_url, creates_teachers)
			VALUES ('simulated', '', '{}', '', '', '', false);
		INSERT INTO lti_contexts (platform_id, external_id, title, course_id, roster_url)
			SELECT p.id, c.id, c.title, c.id, '' FROM courses c, lti_platforms p;
		INSERT INTO lti_members (context_id, subject, user_id, name, email)
			SELECT x.id, e.user_id, e.user_id, '', '' FROM enrolments e JOIN lti_contexts x USING (course_id);
		INSERT INTO lti_links (context_id, external_id, title, assignment_id, line_item)
			SELECT x.id, a.id, a.lab, a.id, 'simulated' FROM assignments a JOIN lti_contexts x USING (course_id);
		INSERT INTO lti_scores (link_id, task_id, context_id, subject, score, sent_version)
			SELECT l.id, t.id, l.context_id, t.student_id, t.score, 1 FROM tasks t JOIN lti_links l USING (assignment_id);
		UPDATE assignments SET reports_scores = true`)
	return err
}
