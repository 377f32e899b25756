hg tag v1 tip
