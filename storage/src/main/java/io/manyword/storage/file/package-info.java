/** The store file: its header, where its fixed parts lie, and the side files. */
@NullMarked
package io.manyword.storage.file;

import org.jspecify.annotations.NullMarked;
