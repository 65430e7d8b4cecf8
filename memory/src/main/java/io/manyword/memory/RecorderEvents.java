package io.manyword.memory;

import jdk.jfr.Category;
import jdk.jfr.Event;
import jdk.jfr.FlightRecorder;
import jdk.jfr.Label;
import jdk.jfr.Name;
import org.jspecify.annotations.Nullable;

/** The Flight Recorder's side of {@link SlowEvent}. It is loaded only where that module exists. */
final class RecorderEvents {
    @Category("Manyword")
    abstract static class StoreEvent extends Event {
        @Label("Store or Journal")
        String subject = "";

        @Label("Detail")
        String detail = "";
    }

    @Name("io.manyword.Growth")
    @Label("Store Growth")
    static final class Growth extends StoreEvent {}

    @Name("io.manyword.TakeOver")
    @Label("Take-Over of a Dead Client's Slot")
    static final class TakeOver extends StoreEvent {}

    @Name("io.manyword.Checkpoint")
    @Label("Journal Checkpoint")
    static final class Checkpoint extends StoreEvent {}

    @Name("io.manyword.Recovery")
    @Label("Recovery from the Journal")
    static final class Recovery extends StoreEvent {}

    private RecorderEvents() {}

    /** Null unless the recorder has been started: loading an event class would start it up, which is slow. */
    static @Nullable Object begin(SlowEvent.Kind kind) {
        if (!FlightRecorder.isInitialized()) {
            return null;
        }
        StoreEvent event =
                switch (kind) {
                    case GROWTH -> new Growth();
                    case TAKE_OVER -> new TakeOver();
                    case CHECKPOINT -> new Checkpoint();
                    case RECOVERY -> new Recovery();
                };
        event.begin();
        return event;
    }

    static void commit(Object begun, String subject, String detail) {
        StoreEvent event = (StoreEvent) begun;
        event.subject = subject;
        event.detail = detail;
        event.commit();
    }
}
