package io.manyword.history;

import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** The calls of a run and the order of their starts and ends. */
public final class History<S> {
    /** A call that has started. One that never ends may have taken effect or not. */
    public final class Call {
        final Object client;
        final long start;
        Operation<S> operation;
        long end = Long.MAX_VALUE;
        Object result;

        private Call(Object client, Operation<S> operation) {
            this.client = client;
            this.operation = operation;
            this.start = clock++;
        }

        public void returned(Object value) {
            result = value;
            end = clock++;
        }

        /** For a call whose meaning is known only once it has run, such as an attempt that read some rows. */
        public void returnedAs(Operation<S> meaning, Object value) {
            operation = meaning;
            returned(value);
        }

        boolean isPending() {
            return end == Long.MAX_VALUE;
        }

        @Override
        public String toString() {
            return "[%d..%s] %s %s%s"
                    .formatted(start, isPending() ? "" : end, client, operation, isPending() ? "" : " = " + result);
        }
    }

    private final S initial;
    private final List<Call> calls = new ArrayList<>();
    private long clock;

    public History(S initial) {
        this.initial = initial;
    }

    /** @param operation null for a call that is left out unless {@link Call#returnedAs} names one */
    public Call invoke(Object client, Operation<S> operation) {
        Call call = new Call(client, operation);
        calls.add(call);
        return call;
    }

    /** Records a call of the real code, and counts its cost if an actor makes it. */
    public <R> R perform(Simulation simulation, Operation<S> operation, Supplier<R> realCode) {
        Actor actor = simulation.current();
        simulation.note(operation);
        Call call = invoke(actor == null ? "checker" : actor, operation);
        R result = actor == null ? realCode.get() : actor.measure(operation.name(), realCode);
        call.returned(result);
        return result;
    }

    /**
     * Adds a reader that sees every state, by recording a read just before and just after each write that changes its
     * result. A wrong state then counts even if no client happens to see it, and each change is tied to its moment.
     */
    public void watch(Simulation simulation, Operation<S> read, Supplier<?> realCode) {
        Object[] last = {null};
        simulation.lookAfterEachChange(() -> {
            Object seen = realCode.get();
            if (!seen.equals(last[0])) {
                if (last[0] != null) {
                    invoke("onlooker", read).returned(last[0]);
                }
                invoke("onlooker", read).returned(seen);
                last[0] = seen;
            }
        });
    }

    /** Fails unless some order of the calls respects real time and gives the same results in the model. */
    public void checkLinearizable() {
        List<Call> meant = calls.stream().filter(call -> call.operation != null).toList();
        LinearizabilityChecker<S> checker = new LinearizabilityChecker<>(meant);
        if (!checker.accepts(initial)) {
            StringBuilder text = new StringBuilder("This history from " + initial + " is not linearizable:");
            meant.forEach(
                    call -> text.append(System.lineSeparator()).append("  ").append(call));
            text.append(System.lineSeparator()).append("No order gets past ").append(checker.obstacle());
            throw new AssertionError(text);
        }
    }
}
