package io.manyword.kinds.rmr;

import io.manyword.engine.rmr.ConsensusBlock;
import io.manyword.engine.rmr.EcasBlock;
import io.manyword.engine.rmr.Hall;
import io.manyword.engine.rmr.Locality;
import io.manyword.engine.rmr.Spacing;
import io.manyword.kinds.seats.Seats;
import io.manyword.storage.OpenStore;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.ObjectKind;
import io.manyword.storage.catalog.StoreContents;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The seats, and then the algorithm's block. Copies leave it as zeros.
 *
 * <p>The size of an object whose words are spread ends in a mark that users never see. Without it the words are packed,
 * as in format 1. So a release that knows only packed words refuses a spread object, and cannot misread it.
 */
public enum RmrKind implements ObjectKind {
    CONSENSUS("consensus"),
    WORD("blocking word");

    private static final String SPREAD = " spread";
    private static final Pattern SIZE =
            Pattern.compile("participants=(\\d{1,2}) model=(CACHE_COHERENT|DISTRIBUTED)(" + SPREAD + ")?");
    private static final String REMEDY =
            "Go on with an object of another name, or with a Register, which survives a death.";

    private record Shape(int participants, Locality locality, Spacing spacing) {}

    private final String title;

    RmrKind(String title) {
        this.title = title;
    }

    /** The size in a new object's definition. Spacing makes no difference to the DSM variant, which gets no mark. */
    public static String size(int participants, Locality locality) {
        Hall.checkSeats(participants);
        return "participants=" + participants + " model="
                + (locality == Locality.CACHED ? "CACHE_COHERENT" + SPREAD : "DISTRIBUTED");
    }

    public static ConsensusBlock consensusOf(StoreContents store, Catalog.Entry entry) {
        Shape shape = parse(entry.definition());
        return new ConsensusBlock(
                store.region,
                entry.offset() + Seats.bytes(shape.participants),
                shape.participants,
                shape.locality,
                shape.spacing);
    }

    public static EcasBlock wordOf(StoreContents store, Catalog.Entry entry) {
        Shape shape = parse(entry.definition());
        return new EcasBlock(
                store.region,
                entry.offset() + Seats.bytes(shape.participants),
                shape.participants,
                shape.locality,
                shape.spacing);
    }

    public static Seats seatsOf(OpenStore store, Catalog.Entry entry, Hall hall) {
        Definition definition = entry.definition();
        return new Seats(store, definition, entry.offset(), parse(definition).participants, hall::isEngaged, REMEDY);
    }

    @Override
    public String title() {
        return title;
    }

    @Override
    public String shownSize(Definition definition) {
        return definition.size().replace(SPREAD, "");
    }

    @Override
    public long bytes(StoreContents store, Definition definition, long recordedBytes) {
        Shape shape = parse(definition);
        return Seats.bytes(shape.participants)
                + (this == WORD
                        ? EcasBlock.bytes(shape.participants, shape.locality, shape.spacing)
                        : ConsensusBlock.bytes(shape.participants, shape.locality, shape.spacing));
    }

    private static Shape parse(Definition definition) {
        Matcher size = SIZE.matcher(definition.size());
        if (!size.matches()) {
            throw new IllegalArgumentException(
                    "\"" + definition.size() + "\" is not the size of a " + definition.kind() + ".");
        }
        return new Shape(
                Integer.parseInt(size.group(1)),
                size.group(2).equals("DISTRIBUTED") ? Locality.DISTRIBUTED : Locality.CACHED,
                size.group(3) == null ? Spacing.PACKED : Spacing.SPREAD);
    }
}
