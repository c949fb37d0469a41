import { version } from "../package.json";

export const VERSION: string = version;

/** The build puts a digest of the sources in its place. */
declare const SOURCE_DIGEST: string | undefined;

/** Tells apart two builds of one version, whose caches may not fit each other. */
export const BUILD: string = `${VERSION} ${typeof SOURCE_DIGEST === "string" ? SOURCE_DIGEST : "unbuilt"}`;
