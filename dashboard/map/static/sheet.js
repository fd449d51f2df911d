// A canvas that follows the map. One canvas for all points and routes keeps 20,000 sites quick,
// and is repainted in one step, so an update never flickers.
depotwise.Sheet = L.Layer.extend({
  MARGIN: 0.15,

  initialize(pane) {
    this.pane = pane;
    this.layers = [];
  },

  onAdd(map) {
    this.canvas = L.DomUtil.create("canvas", "leaflet-zoom-animated", map.getPane(this.pane));
  },

  getEvents() {
    return { moveend: this.repaint, zoomanim: this.stretch };
  },

  show(layers, theme) {
    const same = layers.length === this.layers.length && layers.every((l, i) => l === this.layers[i]);
    if (same && theme === this.theme) return;
    this.layers = layers;
    this.theme = theme;
    this.repaint();
  },

  stretch({ zoom, center }) {
    if (!this.corner) return;
    const map = this._map;
    const offset = map.project(this.corner, zoom).subtract(map.project(center, zoom));
    const place = map.containerPointToLayerPoint(map.getSize().divideBy(2).add(offset));
    L.DomUtil.setTransform(this.canvas, place, map.getZoomScale(zoom, this.zoom));
  },

  repaint() {
    const { _map: map, canvas } = this;
    const margin = map.getSize().multiplyBy(this.MARGIN).round();
    const size = map.getSize().add(margin.multiplyBy(2));
    const place = map.containerPointToLayerPoint(margin.multiplyBy(-1)).round();
    const origin = place.add(map.getPixelOrigin());
    const density = window.devicePixelRatio || 1;
    this.zoom = map.getZoom();
    this.corner = map.layerPointToLatLng(place);
    L.DomUtil.setPosition(canvas, place);
    canvas.width = size.x * density;
    canvas.height = size.y * density;
    canvas.style.width = `${size.x}px`;
    canvas.style.height = `${size.y}px`;
    const pen = canvas.getContext("2d");
    pen.scale(density, density);
    const view = {
      zoom: this.zoom,
      scale: 256 * 2 ** this.zoom,
      left: origin.x,
      top: origin.y,
      width: size.x,
      height: size.y,
    };
    for (const layer of this.layers) depotwise.painter.paint(pen, layer, view, this.theme);
  },

  pick(latlng) {
    const { x, y } = this._map.project(latlng, 0).divideBy(256);
    return depotwise.painter.pick(this.layers, x, y, 256 * 2 ** this._map.getZoom());
  },
});
