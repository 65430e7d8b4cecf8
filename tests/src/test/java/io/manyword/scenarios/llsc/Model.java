package io.manyword.scenarios.llsc;

import io.manyword.history.Operation;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A register as the paper's Figure 1 defines it, with versions that count modulo {@code versions}. */
record Model(long value, long version, long versions, Set<Object> linked) {
    record LoadLinked(Object client) implements Operation<Model> {
        @Override
        public Outcome<Model> applyTo(Model state) {
            Set<Object> linked = new HashSet<>(state.linked);
            linked.add(client);
            return new Outcome<>(new Model(state.value, state.version, state.versions, linked), state.reading());
        }
    }

    record StoreConditional(Object client, long value) implements Operation<Model> {
        @Override
        public Outcome<Model> applyTo(Model state) {
            return state.linked.contains(client)
                    ? new Outcome<>(
                            new Model(value, (state.version + 1) % state.versions, state.versions, Set.of()), true)
                    : new Outcome<>(state, false);
        }
    }

    record Validate(Object client) implements Operation<Model> {
        @Override
        public Outcome<Model> applyTo(Model state) {
            return new Outcome<>(state, state.linked.contains(client));
        }

        @Override
        public boolean onlyReads() {
            return true;
        }
    }

    record Read(String name) implements Operation<Model> {
        @Override
        public Outcome<Model> applyTo(Model state) {
            return new Outcome<>(state, state.reading());
        }

        @Override
        public boolean onlyReads() {
            return true;
        }
    }

    private List<Long> reading() {
        return List.of(value, version);
    }
}
