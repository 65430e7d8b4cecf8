package io.manyword.jvm.life;

import io.manyword.jvm.ChildJvm;
import io.manyword.jvm.Jdk;
import io.manyword.memory.Access;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** A process that writes the store, or a stand-in for one. */
interface Service {
    Answer ask(String order);

    /** @param directories all that hold its files */
    void kill(List<Path> directories) throws IOException;

    /** An orderly exit, without a close. */
    void exit(List<Path> directories) throws IOException;

    /** A JVM of its own. */
    final class Real implements Service {
        private final ChildJvm child = ChildJvm.start(Jdk.current(), Access.RAW, Clerk.class);

        @Override
        public Answer ask(String order) {
            return Answer.parse(child.ask(order));
        }

        @Override
        public void kill(List<Path> directories) {
            child.close();
        }

        @Override
        public void exit(List<Path> directories) {
            try (child) {
                child.finish();
            }
        }
    }

    /** It dies by closing the store and putting every byte back as it was before. */
    final class StandIn implements Service {
        private final Clerk clerk = new Clerk();

        @Override
        public Answer ask(String order) {
            return clerk.obey(order);
        }

        @Override
        public void kill(List<Path> directories) throws IOException {
            List<Disk.Image> images = Disk.imagesOf(directories);
            ask("close");
            for (int i = 0; i < images.size(); i++) {
                images.get(i).putBackIn(directories.get(i));
            }
        }

        @Override
        public void exit(List<Path> directories) throws IOException {
            ask("sync");
            kill(directories);
        }
    }
}
