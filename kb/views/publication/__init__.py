"""Publication: what each record becomes in the public view and in the staff view."""
