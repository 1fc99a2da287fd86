"""The max-margin conditional random field (Rousu et al. 2006, 2007), for labels in a tree."""
