# The public datasets, and the five papers' experiments. See docs/data.md and docs/reproduction.md.
PAPERS := farhan kuksa rousu vishwanathan heinonen small

.PHONY: data mmseqs reproduce reproduce-docs $(PAPERS:%=reproduce-%)

SERVER_OPTION = $(if $(DATA_SERVER),--server "$(DATA_SERVER)")

data: $(FULL)
	$(BIN)/python -m scripts.data $(DATASETS) $(SERVER_OPTION)

# The homology search. If it cannot be installed, the experiments that need it say how.
mmseqs:
	-@command -v mmseqs >/dev/null || { \
	  as_root=$$([ "$$(id -u)" = 0 ] || echo "sudo -n"); \
	  command -v apt-get >/dev/null && $$as_root apt-get -qq update && \
	  $$as_root apt-get -qq install --no-install-recommends mmseqs2; }

reproduce-kuksa: mmseqs

# One process for all papers: under make -j, they would spoil each other's timings.
reproduce: $(FULL) mmseqs
	$(BIN)/python -m scripts.reproduce $(SERVER_OPTION)

$(PAPERS:%=reproduce-%): reproduce-%: $(FULL)
	$(BIN)/python -m scripts.reproduce $* $(SERVER_OPTION)

# Copies the tables and figures under results/ into docs/reproduction.md.
reproduce-docs: $(FULL)
	$(BIN)/python -m scripts.reproduce --docs
