package io.manyword.scenarios.keyed;

import static io.manyword.scenarios.keyed.CollidingKeys.ABSENT;

import io.manyword.KeyedTable;
import io.manyword.LongField;
import io.manyword.Row;
import io.manyword.Transaction;
import io.manyword.history.Operation;
import java.util.ArrayList;
import java.util.List;

/** A transaction on a keyed table as data. The model's state is each key's value, or {@code ABSENT}, by its number. */
record KeyedProgram(String name, List<Call> calls) implements Operation<List<Long>> {
    enum Verb {
        FIND,
        /** Adds to the key's value, which starts at zero. */
        ADD,
        REMOVE,
        SIZE
    }

    record Call(Verb verb, int key, long addend) {
        @Override
        public String toString() {
            return verb + (verb == Verb.SIZE ? "" : " " + key) + (verb == Verb.ADD ? " +" + addend : "");
        }
    }

    static KeyedProgram of(Verb verb, int key, long addend) {
        return new KeyedProgram(verb.name(), List.of(new Call(verb, key, addend)));
    }

    @Override
    public Outcome<List<Long>> applyTo(List<Long> state) {
        List<Long> after = new ArrayList<>(state);
        List<Long> results = new ArrayList<>();
        for (Call call : calls) {
            long old = after.get(call.key());
            results.add(
                    switch (call.verb()) {
                        case FIND -> old;
                        case ADD -> Math.max(0, after.set(call.key(), Math.max(0, old) + call.addend()));
                        case REMOVE -> after.set(call.key(), ABSENT) == ABSENT ? 0L : 1L;
                        case SIZE ->
                            after.stream().filter(value -> value != ABSENT).count();
                    });
        }
        return new Outcome<>(after, results);
    }

    @Override
    public boolean onlyReads() {
        return calls.stream().allMatch(call -> call.verb() == Verb.FIND || call.verb() == Verb.SIZE);
    }

    List<Long> runIn(Transaction tx, KeyedTable table, CollidingKeys keys, LongField field) {
        List<Long> results = new ArrayList<>();
        for (Call call : calls) {
            results.add(
                    switch (call.verb()) {
                        case FIND -> {
                            Row row = keys.find(tx, table, call.key());
                            yield row == null ? ABSENT : row.get(field);
                        }
                        case ADD -> {
                            Row row = keys.upsert(tx, table, call.key());
                            long old = row.get(field);
                            row.set(field, old + call.addend());
                            yield old;
                        }
                        case REMOVE -> keys.remove(tx, table, call.key()) ? 1L : 0L;
                        case SIZE -> tx.size(table);
                    });
        }
        return results;
    }

    @Override
    public String toString() {
        return calls.toString();
    }
}
