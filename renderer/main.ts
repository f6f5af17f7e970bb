import '@fontsource-variable/inter';
import 'uplot/dist/uPlot.min.css';
import './app.css';
import { mount } from 'svelte';
import App from './App.svelte';

// Canvases don't redraw when a font arrives, so it is loaded first.
await document.fonts.load("12px 'Inter Variable'");
mount(App, { target: document.body });
