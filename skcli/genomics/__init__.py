"""Jobs on a genome: the effects of variants, and backgrounds for peaks."""
