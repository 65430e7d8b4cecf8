/** Atomic updates of many words at once, between processes, in a memory-mapped file. */
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"}) // Agrona has no module descriptor.
module io.manyword {
    requires io.manyword.storage;
    requires java.management;
    requires transitive org.agrona;
    requires static transitive org.jspecify;

    exports io.manyword;
}
