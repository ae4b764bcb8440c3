// Tells the page once a street map's style can be drawn here. Until then, and if it cannot, maps show the offline land.
// Streamlit draws with mapbox-gl 1.13, which leaves the map blank if a style has anything that it does not know.

const SOURCES = ["vector", "raster", "raster-dem", "geojson", "image", "video"];
const LAYERS = ["background", "fill", "line", "symbol", "circle", "heatmap", "fill-extrusion", "raster", "hillshade"];
const LATER_OPERATORS = ["global-state", "config", "distance", "elevation", "pitch", "distance-from-center", "split", "join"];

const usesLaterOperator = (value) =>
    Array.isArray(value) && value[0] !== "literal" && (LATER_OPERATORS.includes(value[0]) || value.some(usesLaterOperator));

const isDrawable = (style) =>
    style.version === 8 &&
    ["undefined", "string"].includes(typeof style.sprite) &&
    Object.values(style.sources).every((source) => SOURCES.includes(source.type)) &&
    style.layers.length > 0 &&
    style.layers.every(
        (layer) =>
            LAYERS.includes(layer.type) &&
            (layer.type === "background" || layer.source in style.sources) &&
            ![layer.filter, ...Object.values({ ...layer.paint, ...layer.layout })].some(usesLaterOperator) &&
            (style.glyphs || !layer.layout?.["text-field"]),
    );

async function fetched(address, allowed = []) {
    // mapbox-gl 1.13 resolves no relative address, and knows no other protocol.
    if (!/^https?:\/\//.test(address)) throw new Error(`${address} is not a whole web address`);
    const response = await fetch(address);
    if (!response.ok && !allowed.includes(response.status)) throw new Error(`${address} answers ${response.status}`);
    return response;
}

async function tryTile(source) {
    const { tiles, minzoom = 0 } = source.url ? await (await fetched(source.url)).json() : source;
    // A regional server may lack this tile, but must not refuse it.
    await fetched(tiles[0].replace("{z}", minzoom).replace(/\{[xy]\}/g, "0").replace(/\{\w+\}/g, ""), [404]);
}

export default function ({ data, setStateValue }) {
    (async () => {
        const style = await (await fetched(data)).json();
        if (!isDrawable(style)) throw new Error("it does not suit mapbox-gl 1.13");
        await Promise.all(Object.values(style.sources).filter((source) => ["vector", "raster"].includes(source.type)).map(tryTile));
        setStateValue("usable", true);
    })().catch((error) => console.warn(`The street map is not used: ${error.message}`));
}
