/** Words in a mapped file. Internal to Manyword. */
@SuppressWarnings({"module", "requires-automatic"}) // Its readers are compiled later; Agrona has no descriptor.
module io.manyword.memory {
    requires jdk.unsupported;
    requires org.agrona;
    requires static jdk.jfr;
    requires static org.jspecify;

    exports io.manyword.memory to
            io.manyword.chronicle,
            io.manyword.engine,
            io.manyword.storage,
            io.manyword;
}
