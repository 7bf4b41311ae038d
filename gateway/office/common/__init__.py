"""What every subject needs: the step with its rulebooks, the settings, and notices."""
